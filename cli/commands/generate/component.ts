import path from 'node:path'
import { FluteError } from '../../../core/kernel/errors.ts'
import { isFile } from '../../../core/kernel/files.ts'
import type { Command } from '../../command.ts'
import {
  generate,
  keyFrom,
  MODULE_ARGUMENT,
  ownModule,
  RELOAD_NOTE,
  spellings,
} from '../../generator.ts'

const KINDS = ['template', 'class', 'function', 'live', 'island']

export default {
  name: 'generate:component',
  description: 'Add a component to a module',
  arguments: { ...MODULE_ARGUMENT, '<name>': 'A name, such as PriceTag' },
  options: { '--kind <kind>': `One of ${KINDS.join(', ')}; template unless given` },
  async run({ module, name, kind = 'template' }, invocation) {
    if (!KINDS.includes(kind))
      throw new FluteError(
        'E_USAGE',
        `--kind must be one of ${KINDS.join(', ')}, and is "${kind}".`,
      )
    const { key, folder } = ownModule(invocation.root, module)
    const own = keyFrom(name, { reserved: false })
    const existing = [
      `components/${own}.ts`,
      `components/${own}.tsx`,
      `components/${own}.island.tsx`,
      `views/components/${own}.edge`,
    ].find((file) => isFile(path.join(folder, file)))
    if (existing)
      throw new FluteError('E_EXISTS', `The component "${own}" exists already, in ${existing}.`, {
        hint: 'Choose another name.',
      })
    await generate(`component-${kind}`, folder, {
      ...spellings('module', key),
      ...spellings('name', own),
    })
    console.log(`\nUse it as <x-${key}::${own} title="Hello">…</x-${key}::${own}>. ${RELOAD_NOTE}`)
  },
} satisfies Command<{ module: string; name: string; kind?: string }>
