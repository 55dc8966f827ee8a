import path from 'node:path'
import type { Knex } from '@mikro-orm/knex'
import type { CodeLoader } from '../kernel/code-loader.ts'
import { outsideScope } from '../kernel/container.ts'
import { FluteError, messageOf } from '../kernel/errors.ts'
import { isOutage } from '../kernel/faults.ts'
import { migrationFiles } from '../kernel/names/folders.ts'
import { describeError } from '../kernel/problem.ts'
import { dialectOf } from './dialects/dialect.ts'
import { assertKeysHold, sqlite } from './dialects/sqlite.ts'
import { Migration, MigrationSteps } from './migration.ts'
import { MigrationJournal } from './schema/migration-journal.ts'

export const HISTORY = 'flute_migrations'

/** One owner's migrations by name, in the order in which they run. */
export type MigrationSources = Map<string, { file?: string; load(): Promise<unknown> }>

/** Those in a module's folder, which may be gone. */
export function migrationsIn(code: () => CodeLoader, moduleFolder?: string): MigrationSources {
  const files = moduleFolder ? migrationFiles(moduleFolder).files : []
  const named = files.map(
    (file) =>
      [
        path.parse(file).name,
        { file, load: async () => (await code().import(file)).default },
      ] as const,
  )
  return new Map(named.sort(([a], [b]) => compareNames(a, b)))
}

type Around = <T>(work: () => T) => T

export interface MigrationStatus {
  name: string
  /** `missing` is one that was applied and whose file is gone. */
  state: 'applied' | 'pending' | 'missing'
}

/** The migrations of one owner, Flute or a module, each of which has a history of its own. */
export class Migrator {
  readonly #knex: Knex
  readonly #owner: string
  readonly #sources: MigrationSources
  readonly #around: Around

  /** @param around Wraps the loading and the running of each migration. */
  constructor(
    knex: Knex,
    owner: string,
    sources: MigrationSources,
    around: Around = (work) => work(),
  ) {
    this.#around = around
    this.#knex = knex
    this.#owner = owner
    this.#sources = sources
  }

  static async prepare(knex: Knex): Promise<void> {
    if (await knex.schema.hasTable(HISTORY)) return
    await dialectOf(knex).changeSchema(knex, async (locked) => {
      if (await locked.schema.hasTable(HISTORY)) return
      await new MigrationSteps(locked)
        .table(HISTORY)
        .addColumn('id', 'primary')
        .addColumn('owner', 'string', { length: 64 })
        .addColumn('name', 'string', { length: 190 })
        .addColumn('applied_at', 'datetime')
        .addIndex(['owner', 'name'], { unique: true })
        .create()
    })
  }

  async status(): Promise<MigrationStatus[]> {
    const applied: string[] = await this.#knex(HISTORY)
      .where({ owner: this.#owner })
      .orderBy('id')
      .pluck('name')
    const pending = [...this.#sources.keys()].filter((name) => !applied.includes(name))
    return [
      ...applied.map((name) => ({ name, state: this.#sources.has(name) ? 'applied' : 'missing' })),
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
    const { file, load } = this.#sources.get(name) ?? {}
    const fault = (cause: string): FluteError =>
      new FluteError('E_MIGRATION', `The migration ${name} of "${this.#owner}" ${cause}.`, {
        place: file ? { file } : undefined,
      })
    if (!load) throw fault('cannot be undone, because its file is gone')
    const type = await this.#around(load)
    if (typeof type !== 'function' || !(type.prototype instanceof Migration)) {
      throw fault('must export, as its default, a class that extends Migration')
    }
    if (!type.prototype[direction]) throw fault(`has no ${direction}() method`)
    return type as new (steps: MigrationSteps) => Migration
  }

  async #commit(names: string[], direction: 'up' | 'down'): Promise<void> {
    const dialect = dialectOf(this.#knex)
    const journal =
      dialect.name === 'mariadb' ? new MigrationJournal(this.#knex, HISTORY) : undefined
    await dialect.changeSchema(this.#knex, async (knex) => {
      await journal?.settle()
      let finished = false
      try {
        for (const name of names)
          await this.#run(knex, name, direction, direction === 'up' ? journal : undefined)
        finished = true
      } finally {
        // The journal has a connection of its own, which must not wait for this one's locks.
        if (journal) await knex.raw(finished ? 'commit' : 'rollback').then(() => journal.settle())
      }
    })
  }

  async #run(
    knex: Knex,
    name: string,
    direction: 'up' | 'down',
    journal?: MigrationJournal,
  ): Promise<void> {
    const Type = await this.#load(name, direction)
    const entry = { owner: this.#owner, name }
    const applied = Boolean(await knex(HISTORY).where(entry).first())
    if (applied === (direction === 'up')) return // Another process got here first.
    try {
      const steps = new MigrationSteps(
        knex,
        journal && ((table) => journal.note(this.#owner, name, table)),
      )
      await outsideScope(() => this.#around(() => new Type(steps)[direction]!()))
      await steps.finish()
      if (dialectOf(knex) === sqlite) await assertKeysHold(knex)
    } catch (cause) {
      if (isOutage(cause)) throw cause
      const { file = this.#sources.get(name)!.file, line, column, hint } = describeError(cause)
      const message = `The migration ${name} of "${this.#owner}" failed: ${messageOf(cause)}`
      const taken = /already exists/.test(message)
        ? "Another module may own it. Start your tables' names with your key."
        : undefined
      throw new FluteError('E_MIGRATION', message, {
        place: file ? { file, line, column } : undefined,
        hint: taken ?? (cause instanceof FluteError ? hint : undefined),
        cause,
      })
    }
    if (direction === 'down') await knex(HISTORY).where(entry).delete()
    else await knex(HISTORY).insert({ ...entry, applied_at: new Date() })
  }
}

const compareNames = new Intl.Collator('en', { numeric: true }).compare
