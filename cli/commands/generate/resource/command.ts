import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { snakeCase } from 'change-case'
import { entityChanges } from '../../../../core/check/entity-changes.ts'
import type { TableChange } from '../../../../core/database/schema/shape-difference.ts'
import { FluteError } from '../../../../core/kernel/errors.ts'
import { migrationFiles } from '../../../../core/kernel/names/folders.ts'
import { readModules } from '../../../../core/modules/manifest.ts'
import type { Command } from '../../../command.ts'
import {
  assertFree,
  type Files,
  filesFrom,
  keyFrom,
  ownModule,
  report,
  spellings,
  writeNew,
} from '../../../generator.ts'
import type { Invocation } from '../../../invocation.ts'
import { migrationValues } from '../migration.ts'
import { parseFields } from './field-specs.ts'
import { namesOf, type ResourceNames } from './names.ts'
import { assertUnclaimed, withRegistrations } from './registration.ts'
import { templateValues } from './sources.ts'
import { Targets } from './targets.ts'

/** All that the command will do, worked out before anything is written. */
interface Plan {
  names: ResourceNames
  files: Files
  manifest: { file: string; text: string; before?: string }
  tables: string[]
  notes: string[]
}

export default {
  name: 'generate:resource',
  description:
    'Add a kind of record to a module: its table, screens, public pages, phrases and test',
  arguments: {
    '<module>': 'The key of the module, which is made if it is not there',
    '<name>': 'What one record is, such as Product',
    '[fields...]':
      'Such as name:text price:number size:select:s,m,l category:relation tags:relation:many',
  },
  options: { '--no-install': 'Write the files, and leave the database as it is' },
  async run({ module, name, fields = [], install }, invocation) {
    const names = namesOf(keyFrom(module), keyFrom(name, { reserved: false }))
    const plan = await planFor(names, fields, invocation)
    await write(plan, invocation.root)
    console.log(['', ...plan.notes].join('\n'))
    const { module: key, many } = names
    const pending = install
      ? await start(key, invocation)
      : [`module:install ${key}`, `migrate ${key}`]
    console.log(
      `The public list is /${key}/${many}, and admins add records at /admin/${key}/${many}.`,
    )
    if (pending.length > 0)
      console.log(
        `First, run:\n\n${pending.map((each) => `  ${invocation.spell(each)}`).join('\n')}`,
      )
  },
} satisfies Command<{ module: string; name: string; fields?: string[]; install: boolean }>

async function planFor(
  names: ResourceNames,
  written: string[],
  invocation: Invocation,
): Promise<Plan> {
  const fields = parseFields(written)
  const { root } = invocation
  const catalog = readModules(root)
  const isNew = !catalog.has(names.module)
  const folder = isNew
    ? path.join(root, 'modules', names.module)
    : ownModule(root, names.module).folder
  if (isNew) assertFree('module', names.module, folder, catalog)

  const notes = isNew ? [`There was no module "${names.module}", so it was made.`] : []
  const targets = new Targets(names, invocation)
  for (const field of fields.filter(({ type }) => type === 'relation')) {
    const { resource, entity } = (field.leadsTo = await targets.of(field))
    notes.push(
      `"${field.name}" holds ${field.many ? 'any number' : 'one'} of ${resource ?? entity!.variable}.`,
    )
  }
  const extras = [...targets.missing.values()]
  for (const { variable } of extras)
    notes.push(
      `The module had no ${variable}, so a minimal one was written too: it has a name, and no public page.`,
    )

  const all = [...extras, names]
  for (const each of all) assertUnclaimed(folder, each)
  const files: Files = new Map()
  const add = async (template: string, values: Record<string, string>): Promise<void> => {
    for (const [file, text] of await filesFrom(template, folder, values)) files.set(file, text)
  }
  for (const extra of extras)
    await add('resource-plain', templateValues(extra, [{ name: 'name', type: 'text' }]))
  await add('resource', templateValues(names, fields))

  const file = path.join(folder, 'module.json')
  if (isNew) await add('module-bare', spellings('module', names.module))
  const before = isNew ? undefined : readFileSync(file, 'utf8')
  const providers = all.map(({ many }) => `providers/${many}-resource-provider.ts`)
  const text = await withRegistrations(
    file,
    before ?? files.get(file)!,
    providers,
    ['admin', ...targets.modules],
    catalog,
  )
  files.delete(file)
  const pairs = fields
    .filter(({ many }) => many)
    .map(({ name }) => `${names.table}_${snakeCase(name)}`)
  return {
    names,
    files,
    manifest: { file, text, before },
    tables: [...all.map(({ table }) => table), ...pairs],
    notes,
  }
}

/** The migration is worked out from the written entities. If that fails, all is taken back. */
async function write({ names, files, manifest, tables }: Plan, root: string): Promise<void> {
  const made: string[] = []
  let migration: Files
  try {
    for (const [file, text] of files) made.push(writeNew(file, text))
    writeFileSync(manifest.file, manifest.text)
    migration = await migrationFor(names, tables, root)
    for (const [file, text] of migration) made.push(writeNew(file, text))
  } catch (error) {
    if (manifest.before) writeFileSync(manifest.file, manifest.before)
    for (const each of made) rmSync(each, { recursive: true, force: true })
    throw error
  }
  for (const file of [...files.keys(), ...migration.keys()]) report('created', file)
  report(manifest.before ? 'updated' : 'created', manifest.file)
}

async function migrationFor(
  { module: key, many }: ResourceNames,
  tables: string[],
  root: string,
): Promise<Files> {
  const module = ownModule(root, key)
  const changes = await entityChanges(readModules(root), module)
  // What else differs between the module's entities and its migrations is its author's to decide on.
  const isNew = ({ table }: TableChange): boolean => tables.includes(table)
  const [up, down] = [changes.up.filter(isNew), changes.down.filter(isNew)]
  const old = up.find(({ calls }) => calls.at(-1)![0] !== 'create')
  if (old)
    throw new FluteError(
      'E_EXISTS',
      `A migration makes the table ${old.table} already, so nothing was written.`,
      {
        hint: 'Choose another name.',
      },
    )
  const { folder } = migrationFiles(module.folder)
  return filesFrom('migration', folder, migrationValues(folder, `create-${many}`, up, down))
}

/** Installs the module or migrates it, and gives the commands that are still to be run. */
async function start(key: string, invocation: Invocation): Promise<string[]> {
  const app = await invocation.app()
  const { state } = (await app.modules.list()).find((each) => each.key === key)!
  if (state === 'not-installed') {
    await app.modules.install(key)
    console.log(`"${key}" is installed and enabled.`)
    return []
  }
  await app.migrations.migrate(key, (_, name) => console.log(`Applied ${name} of "${key}".`))
  if (state === 'disabled') return [`module:enable ${key}`]
  // This also tells running servers, and fails with the reason if the module does not start.
  await app.modules.enable(key)
  return []
}
