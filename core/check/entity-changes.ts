import { STORAGE } from '../app/features.ts'
import { Changes } from '../cache/changes.ts'
import { Database } from '../database/database.ts'
import { shapesInSqlite } from '../database/dialects/sqlite-shapes.ts'
import { sqlite } from '../database/dialects/sqlite.ts'
import { migrationsIn, Migrator } from '../database/migrator.ts'
import { loadEntities } from '../database/repositories.ts'
import { shapesOfEntities } from '../database/schema/entity-shapes.ts'
import { differenceOf, type TableChange } from '../database/schema/shape-difference.ts'
import { CodeLoader } from '../kernel/code-loader.ts'
import { currentVariables } from '../kernel/variables/site-variables.ts'
import type { ModuleCatalog, ModulePackage } from '../modules/manifest.ts'

export interface EntityChanges {
  up: TableChange[]
  down: TableChange[]
  /** Tables that the module's migrations make and that none of its entities has. They are left alone. */
  withoutEntity: string[]
}

/**
 * How a module's entities differ from what its migrations make. The migrations are played on an empty
 * database in memory, so the answer is the same on every machine, and a table that is there before
 * they run is known to be another's.
 */
export async function entityChanges(
  catalog: ModuleCatalog,
  module: ModulePackage,
): Promise<EntityChanges> {
  const scratch = new Database(sqlite, ':memory:', new Changes(), STORAGE, currentVariables())
  const code = new CodeLoader([...catalog.values()].map(({ folder }) => folder))
  const play = ({ key, folder }: ModulePackage): Promise<string[]> =>
    new Migrator(
      scratch.knex,
      key,
      migrationsIn(() => code, folder),
    ).migrate()
  const entitiesOf = ({ folder }: ModulePackage): ReturnType<typeof loadEntities> =>
    loadEntities(code, folder)
  try {
    await Migrator.prepare(scratch.knex)
    await new Migrator(scratch.knex, 'flute', STORAGE.migrations).migrate()
    const others = [...STORAGE.entities]
    for (const dependency of dependenciesOf(module, catalog, new Set([module.key]))) {
      await play(dependency)
      others.push(...(await entitiesOf(dependency)))
    }
    const foreign = (await shapesInSqlite(scratch.knex)).map(({ name }) => name)
    await play(module)

    const own = (await entitiesOf(module)).filter((entity) => !others.includes(entity))
    const wanted = shapesOfEntities(scratch.orm([...new Set([...others, ...own])]), own).filter(
      ({ name }) => !foreign.includes(name),
    )
    const made = (await shapesInSqlite(scratch.knex)).filter(({ name }) => !foreign.includes(name))
    const mapped = made.filter((table) => wanted.some(({ name }) => name === table.name))
    // An index that was added by hand is no business of the entity's, so long as its columns stay.
    for (const table of wanted) {
      const indexes = mapped.find(({ name }) => name === table.name)?.indexes ?? []
      table.indexes.push(
        ...indexes.filter(
          (index) =>
            !index.unique &&
            index.columns.every((column) => table.columns.some(({ name }) => name === column)),
        ),
      )
    }
    const withoutEntity = made.filter((table) => !mapped.includes(table)).map(({ name }) => name)
    return { up: differenceOf(mapped, wanted), down: differenceOf(wanted, mapped), withoutEntity }
  } finally {
    await scratch.close()
  }
}

function dependenciesOf(
  { manifest }: ModulePackage,
  catalog: ModuleCatalog,
  seen: Set<string>,
): ModulePackage[] {
  return Object.keys({
    ...manifest.dependencies.modules,
    ...manifest.dependencies.optional,
  }).flatMap((key) => {
    const found = catalog.get(key) as ModulePackage | undefined
    return found?.manifest && !seen.has(key)
      ? [...dependenciesOf(found, catalog, seen.add(key)), found]
      : []
  })
}
