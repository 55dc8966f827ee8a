import path from 'node:path'
import { entityChanges } from '../../../core/check/entity-changes.ts'
import type { TableChange } from '../../../core/database/schema/shape-difference.ts'
import { listFiles } from '../../../core/kernel/files.ts'
import { migrationFiles } from '../../../core/kernel/names/folders.ts'
import { readModules } from '../../../core/modules/manifest.ts'
import type { Command } from '../../command.ts'
import { generate, keyFrom, MODULE_ARGUMENT, ownModule } from '../../generator.ts'

export default {
  name: 'generate:migration',
  description: "Write the migration that brings a module's tables in line with its entities",
  arguments: { ...MODULE_ARGUMENT, '[name]': 'What it does, such as add-price' },
  options: { '--empty': 'Write one to fill in by hand' },
  async run({ module: wanted, name, empty }, invocation) {
    const module = ownModule(invocation.root, wanted)
    const chosen = name && keyFrom(name, { reserved: false })
    const {
      up = [],
      down = [],
      withoutEntity = [],
    } = empty ? {} : await entityChanges(readModules(invocation.root), module)
    for (const table of withoutEntity)
      console.log(`The table ${table} has no entity, and is left alone.`)
    if (up.length === 0 && !empty)
      return console.log(
        'The migrations match the entities, so none was written. For a blank one, add --empty.',
      )

    const title = up[0]
      ? `${up[0].calls.at(-1)![0]}-${up[0].table.replace(/[^a-z\d]+/gi, '-')}`
      : 'change'
    const { folder } = migrationFiles(module.folder)
    await generate('migration', folder, migrationValues(folder, chosen ?? title, up, down))
    for (const warning of up.flatMap(warningsFor)) console.log(warning)
    console.log(
      `\nRead it, then run "${invocation.spell('migrate')}". Installing the module also runs it.`,
    )
  },
} satisfies Command<{ module: string; name?: string; empty?: boolean }>

/** What the template of a migration takes. */
export function migrationValues(
  folder: string,
  title: string,
  up: TableChange[],
  down: TableChange[],
): Record<string, string> {
  return {
    name: `${nextNumber(folder)}-${title}`,
    up: sourceOf(up, 'Make the change'),
    down: sourceOf(down, 'Undo it'),
  }
}

function nextNumber(folder: string): string {
  const numbers = listFiles(folder, /^\d/).map((file) =>
    BigInt(/^\d+/.exec(path.basename(file))![0]),
  )
  return String(numbers.reduce((a, b) => (a > b ? a : b), 0n) + 1n).padStart(4, '0')
}

function sourceOf(changes: TableChange[], purpose: string): string {
  const statements = changes.map(({ table, calls }) => {
    const chain = calls.map(
      ([method, ...args]) => `.${method}(${args.map((arg) => JSON.stringify(arg)).join(', ')})`,
    )
    return `await this.table(${JSON.stringify(table)})${chain.join('')}`
  })
  return statements.join('\n\n') || `// ${purpose} with this.table() or this.sql().`
}

function warningsFor({ table, calls }: TableChange): string[] {
  if (calls.at(-1)![0] !== 'update') return []
  return calls.flatMap(([method, column, , options = {}]) => {
    if (method === 'dropColumn')
      return `It drops ${table}.${column} with its data. If that is a rename, use renameColumn().`
    const needsValue =
      method === 'addColumn' &&
      !Object.keys(options as object).some((key) => ['nullable', 'default'].includes(key))
    return needsValue
      ? `${table}.${column} has no default, so it fails on a table that has rows. Give it one, or make it nullable.`
      : []
  })
}
