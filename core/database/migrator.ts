import path from 'node:path'
import type { Knex } from '@mikro-orm/knex'
import type { CodeLoader } from '../kernel/code-loader.ts'
import { outsideScope } from '../kernel/container.ts'
import { FluteError, messageOf } from '../kernel/errors.ts'
import { listFiles } from '../kernel/files.ts'
import { describeError } from '../kernel/problem.ts'
import { Migration, MigrationSteps } from './migration.ts'

const HISTORY = 'flute_migrations'

export const CORE_MIGRATIONS = path.join(import.meta.dirname, 'migrations')

export interface MigrationStatus {
  name: string
  /** `missing` is one that was applied and whose file is gone. */
  state: 'applied' | 'pending' | 'missing'
}

/** The migrations of one owner, Flute or a module, each of which has a history of its own. */
export class Migrator {
  readonly #knex: Knex
  readonly #code: CodeLoader
  readonly #owner: string
  readonly #files: Map<string, string>

  constructor(knex: Knex, code: CodeLoader, owner: string, folder?: string) {
    this.#knex = knex
    this.#code = code
    this.#owner = owner
    const files = folder ? listFiles(folder, /(?<!\.d)\.[jt]s$/) : []
    const named = files.map((file) => [path.parse(file).name, file] as const)
    this.#files = new Map(named.sort(([a], [b]) => compareNames(a, b)))
  }

  static async prepare(knex: Knex): Promise<void> {
    if (await knex.schema.hasTable(HISTORY)) return
    await knex.transaction(async (locked) => {
      if (await locked.schema.hasTable(HISTORY)) return
      await locked.schema.createTable(HISTORY, (table) => {
        table.increments('id')
        table.string('owner', 64).notNullable()
        table.string('name', 190).notNullable()
        table.datetime('applied_at', { precision: 3 }).notNullable()
        table.unique(['owner', 'name'])
      })
    })
  }

  async status(): Promise<MigrationStatus[]> {
    const applied: string[] = await this.#knex(HISTORY)
      .where({ owner: this.#owner })
      .orderBy('id')
      .pluck('name')
    const pending = [...this.#files.keys()].filter((name) => !applied.includes(name))
    return [
      ...applied.map((name) => ({ name, state: this.#files.has(name) ? 'applied' : 'missing' })),
      ...pending.map((name) => ({ name, state: 'pending' })),
    ] as MigrationStatus[]
  }

  async pending(): Promise<string[]> {
    return (await this.status()).filter(({ state }) => state === 'pending').map(({ name }) => name)
  }

  /** Applies what is pending, and names it. Each migration commits with its history entry. */
  async migrate(onApplied?: (name: string) => void): Promise<string[]> {
    const names = await this.pending()
    for (const name of names) {
      await this.#commit([name], 'up')
      onApplied?.(name)
    }
    return names
  }

  /** Undoes the last migrations: all of them, or none. */
  async rollback(steps: number): Promise<string[]> {
    const names = await this.assertReversible(steps)
    await this.#commit(names, 'down')
    return names
  }

  /** The names of the last migrations applied, newest first. Throws if one cannot be undone. */
  async assertReversible(steps = Infinity): Promise<string[]> {
    const applied = (await this.status()).filter(({ state }) => state !== 'pending')
    const names = applied
      .map(({ name }) => name)
      .reverse()
      .slice(0, steps)
    for (const name of names) await this.#load(name, 'down')
    return names
  }

  async #load(
    name: string,
    direction: 'up' | 'down',
  ): Promise<new (steps: MigrationSteps) => Migration> {
    const file = this.#files.get(name)
    const fault = (cause: string): FluteError =>
      new FluteError('E_MIGRATION', `The migration ${name} of "${this.#owner}" ${cause}.`, {
        place: file ? { file } : undefined,
      })
    if (!file) throw fault('cannot be undone, because its file is gone')
    const type = (await this.#code.import(file)).default
    if (typeof type !== 'function' || !(type.prototype instanceof Migration)) {
      throw fault('must export, as its default, a class that extends Migration')
    }
    if (!type.prototype[direction]) throw fault(`has no ${direction}() method`)
    return type as new (steps: MigrationSteps) => Migration
  }

  async #commit(names: string[], direction: 'up' | 'down'): Promise<void> {
    // SQLite alters a table by copying it and dropping the old one, and with foreign keys on, that
    // drop would cascade. They are checked once instead, before the commit.
    const options = { enforceForeignCheck: false } as Knex.TransactionConfig
    await this.#knex.transaction(async (knex) => {
      for (const name of names) await this.#run(knex, name, direction)
    }, options)
  }

  async #run(knex: Knex, name: string, direction: 'up' | 'down'): Promise<void> {
    const Type = await this.#load(name, direction)
    const entry = { owner: this.#owner, name }
    const applied = Boolean(await knex(HISTORY).where(entry).first())
    if (applied === (direction === 'up')) return // Another process got here first.
    try {
      const steps = new MigrationSteps(knex)
      await outsideScope(() => new Type(steps)[direction]!())
      await steps.finish()
      const [orphan] = await knex.raw('select * from pragma_foreign_key_check limit 1')
      if (orphan)
        throw new Error(
          `it breaks a foreign key: rows of ${orphan.table} refer to ${orphan.parent}.`,
        )
    } catch (cause) {
      const { file = this.#files.get(name)!, line, column, hint } = describeError(cause)
      const message = `The migration ${name} of "${this.#owner}" failed: ${messageOf(cause)}`
      const taken = /already exists/.test(message)
        ? "Another module may own it. Start your tables' names with your key."
        : undefined
      throw new FluteError('E_MIGRATION', message, {
        place: { file, line, column },
        hint: taken ?? (cause instanceof FluteError ? hint : undefined),
        cause,
      })
    }
    if (direction === 'down') await knex(HISTORY).where(entry).delete()
    else await knex(HISTORY).insert({ ...entry, applied_at: new Date() })
  }
}

const compareNames = new Intl.Collator('en', { numeric: true }).compare
