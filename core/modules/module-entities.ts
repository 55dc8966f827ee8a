import type { EntitySet } from '../database/entity-set.ts'
import { EntitySchema } from '../database/orm.ts'
import { FluteError, messageOf } from '../kernel/errors.ts'
import { tolerate } from '../kernel/mistakes/tolerate.ts'
import { otherEntityFiles } from '../kernel/names/folders.ts'
import type { Names } from '../kernel/names/names.ts'
import { Registry } from '../kernel/names/registry.ts'
import type { ModuleContext } from './module-context.ts'

/** Gives the ORM of one build the entities of each module in turn. */
export class ModuleEntities {
  readonly #entities: EntitySet
  readonly #known = new Set<EntitySchema>()
  readonly #names: Registry<true>
  readonly #tables: Registry<true>

  constructor(entities: EntitySet, names: Names) {
    this.#entities = entities
    // The ORM knows an entity by its name, so none can stand aside. Flute's own start with `Flute`.
    const onDisplaced = (_: true, name: string): never => {
      throw new FluteError('E_CONFLICT', `Flute itself has an entity or a table named "${name}".`, {
        hint: "Start its name with your module's key.",
      })
    }
    this.#names = new Registry(names, 'entity name', { onDisplaced })
    this.#tables = new Registry(names, 'table', { onDisplaced })
    for (const meta of entities.names()) this.#claim(meta, 'flute')
  }

  async add(context: ModuleContext): Promise<void> {
    const folder = context.path('entities')
    const files = new Map<EntitySchema, string>()
    for (const { file, exports } of await context.code.importAll(folder)) {
      for (const value of Object.values(exports)) {
        if (value instanceof EntitySchema && !this.#known.has(value)) files.set(value, file)
      }
    }
    for (const [entity, file] of files) {
      this.#known.add(entity)
      try {
        this.#claim(entity.meta, context.key)
      } catch (error) {
        throw Object.assign(error as FluteError, { place: { file } })
      }
    }
    try {
      this.#entities.add([...files.keys()])
    } catch (cause) {
      const named = [...files].find(([{ meta }]) => messageOf(cause).includes(meta.className))
      throw new FluteError('E_ENTITY', `An entity is wrong: ${messageOf(cause)}`, {
        place: { file: named?.[1] ?? (files.size === 1 ? [...files.values()][0]! : folder) },
        hint: 'Check its relations. Write each as a function: owner: () => p.manyToOne(User).',
        cause,
      })
    }
  }

  /** Adds those in PHP Flute's folders, or leaves them out with a warning. */
  async addOthers({ code, key, module }: ModuleContext): Promise<void> {
    const files = new Map<EntitySchema, string>()
    for (const file of otherEntityFiles(module.folder)) {
      await tolerate(file, async () => {
        for (const value of Object.values(await code.import(file))) {
          if (!(value instanceof EntitySchema) || this.#known.has(value)) continue
          if (this.#entities.has(value) || files.has(value)) continue
          this.#claim(value.meta, key)
          files.set(value, file)
        }
      })
    }
    const [first] = files.values()
    if (!first) return
    await tolerate(first, () => {
      this.#entities.rehearse([...files.keys()])
      this.#entities.add([...files.keys()])
    })
  }

  #claim({ className, tableName }: { className: string; tableName?: string }, owner: string): void {
    this.#names.add(className, true, owner)
    if (tableName) this.#tables.add(tableName, true, owner)
  }
}
