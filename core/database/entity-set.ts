import type { EntitySchema } from '@mikro-orm/core'
import type { EntityManager } from '@mikro-orm/knex'
import { Reads } from '../cache/reads.ts'
import { injectIfBound } from '../kernel/container.ts'
import { alignDecimals } from './conversions.ts'
import type { Database, Orm } from './database.ts'
import { PreparingManager } from './prepared/preparing-manager.ts'

/** The entities that one build of the site knows, and so the source of its entity managers. */
export class EntitySet {
  readonly #orm: Orm
  readonly #database: Database
  readonly #added: EntitySchema[] = []

  constructor(database: Database) {
    this.#database = database
    this.#orm = database.orm(database.storage.entities)
  }

  /** Throws if one of them is wrong. */
  add(entities: EntitySchema[]): void {
    if (entities.length === 0) return
    this.#orm.discoverEntity(entities)
    alignDecimals(this.#orm)
    this.#added.push(...entities)
  }

  /** Throws as `add` would, and leaves this set unspoilt. */
  rehearse(entities: EntitySchema[]): void {
    new EntitySet(this.#database).add([...this.#added, ...entities])
  }

  /** Whether it has been added, or found through another's relation. */
  has({ meta }: EntitySchema): boolean {
    const known = this.#orm.getMetadata().find(meta.className)
    return known !== undefined && known.class === meta.class
  }

  /** The name and the table of each, those that join two others included. */
  names(): { className: string; tableName?: string }[] {
    return [...this.#orm.getMetadata()]
  }

  /** A manager with nothing loaded. A repository taken from it joins a transaction that begins later. */
  manager(): EntityManager {
    const { config, em: first } = this.#orm
    // `fork()` gives the same, but writes to the configuration and the environment each time.
    const em = new PreparingManager(
      config,
      first.getDriver(),
      first.getMetadata(),
      true,
      first.getEventManager(),
    )
    const owner = injectIfBound(Reads)
    if (owner) noteLoadsFor(owner, em)
    return em
  }
}

/** A stored render may load a record through the manager of the code around it, where the next one then finds it. */
function noteLoadsFor(owner: Reads, em: EntityManager): void {
  const records = em.getUnitOfWork(false).getIdentityMap()
  const { store } = records
  records.store = (record) => {
    const loader = injectIfBound(Reads)
    if (loader !== owner) loader?.shareQueriesWith(owner)
    store.call(records, record)
  }
}
