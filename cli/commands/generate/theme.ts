import path from 'node:path'
import { ThemeCatalog } from '../../../core/features/themes/theme-catalog.ts'
import type { Command } from '../../command.ts'
import { assertFree, generate, keyFrom, spellings } from '../../generator.ts'

export default {
  name: 'generate:theme',
  description: 'Write a theme that builds on the standard one',
  arguments: { '<name>': 'A name, such as Midnight or my-theme' },
  async run({ name }, invocation) {
    const key = keyFrom(name)
    const folder = path.join(invocation.root, 'themes', key)
    assertFree('theme', key, folder, new ThemeCatalog(invocation.root).all)
    await generate('theme', folder, spellings('theme', key))
    console.log(`\nNext, switch to it:\n\n  ${invocation.spell(`theme:activate ${key}`)}`)
  },
} satisfies Command<{ name: string }>
