import type { Command } from '../../command.ts'
import {
  generate,
  keyFrom,
  MODULE_ARGUMENT,
  ownModule,
  RELOAD_NOTE,
  spellings,
} from '../../generator.ts'
import type { Invocation } from '../../invocation.ts'

interface Part {
  /** Also the name of its template. */
  kind: string
  description: string
  example: string
  /** An ending of the name that the template adds by itself. */
  ending?: RegExp
  /** What to say afterwards. */
  next(names: Record<string, string>, invocation: Invocation): string
}

/** A command that adds one template's files to a module. */
function partGenerator({
  kind,
  description,
  example,
  ending,
  next,
}: Part): Command<{ module: string; name: string }> {
  return {
    name: `generate:${kind}`,
    description,
    arguments: { ...MODULE_ARGUMENT, '<name>': `A name, such as ${example}` },
    async run({ module, name }, invocation) {
      const { key, folder } = ownModule(invocation.root, module)
      const given = keyFrom(name, { reserved: false })
      const own = ending ? given.replace(ending, '') : given
      const names = { ...spellings('module', key), ...spellings('name', own) }
      await generate(kind, folder, names)
      console.log(`\n${next(names, invocation)}`)
    },
  }
}

export const generateController = partGenerator({
  kind: 'controller',
  description: 'Add a controller and its page to a module',
  example: 'Orders',
  ending: /-controller$/,
  next: ({ module, name }) => `It serves /${module}/${name}. ${RELOAD_NOTE}`,
})

export const generateJob = partGenerator({
  kind: 'job',
  description: 'Add a job to a module',
  example: 'SendReminder',
  next: (names) =>
    `${RELOAD_NOTE} Give it a schedule, or import it and call:\n\n  await dispatch(${names['name.camel']}Job, { id: 1 })`,
})

export const generateWidget = partGenerator({
  kind: 'widget',
  description: 'Add a widget and its view to a module',
  example: 'BestSellers',
  next: ({ name }, invocation) =>
    `${RELOAD_NOTE} Then place it in the admin panel, or with:\n\n  ${invocation.spell(`widget:place ${name} --region sidebar`)}`,
})
