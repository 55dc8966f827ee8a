import type { EntitySet } from '../database/entity-set.ts'
import { EntitySchema } from '../database/orm.ts'
import { conflict, FluteError, messageOf } from '../kernel/errors.ts'
import type { ModuleContext } from './module-context.ts'

/** Gives the ORM of one build the entities of each module in turn. */
export class ModuleEntities {
  readonly #entities: EntitySet
  readonly #known = new Set<EntitySchema>()
  /** By what is claimed: an entity's name, or a table. */
  readonly #owners = new Map<string, string>()

  constructor(entities: EntitySet) {
    this.#entities = entities
    for (const meta of entities.names())
      for (const claim of claimsOf(meta)) this.#owners.set(claim, 'flute')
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
      for (const claim of claimsOf(entity.meta)) {
        const first = this.#owners.get(claim)
        if (first) throw Object.assign(conflict(claim, first, context.key), { place: { file } })
        this.#owners.set(claim, context.key)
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
}

function claimsOf({ className, tableName }: { className: string; tableName?: string }): string[] {
  return [`the entity name "${className}"`, ...(tableName ? [`the table "${tableName}"`] : [])]
}
