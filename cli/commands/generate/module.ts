import path from 'node:path'
import { readModules } from '../../../core/modules/manifest.ts'
import type { Command } from '../../command.ts'
import { assertFree, generate, keyFrom, spellings } from '../../generator.ts'

export default {
  name: 'generate:module',
  description: 'Write a module with a page, styles, translations, a widget and a test',
  arguments: { '<name>': 'A name, such as Shop or my-shop' },
  async run({ name }, invocation) {
    const key = keyFrom(name)
    const folder = path.join(invocation.root, 'modules', key)
    assertFree('module', key, folder, readModules(invocation.root))
    await generate('module', folder, spellings('module', key))
    console.log(
      `\nNext, install it, and open /${key} on your site:\n\n  ${invocation.spell(`module:install ${key}`)}`,
    )
  },
} satisfies Command<{ name: string }>
