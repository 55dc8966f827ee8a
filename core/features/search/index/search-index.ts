import { setImmediate as nextTurn } from 'node:timers/promises'
import { Changes } from '../../../cache/changes.ts'
import { doNotCache, Reads } from '../../../cache/reads.ts'
import { Database } from '../../../database/database.ts'
import { tableOf } from '../../../database/entity-model.ts'
import { tagOf } from '../../../database/query-watch.ts'
import { inTransaction } from '../../../database/remember.ts'
import { type Container, inject, injectIfBound, outsideScope } from '../../../kernel/container.ts'
import { codeOf, isOutage } from '../../../kernel/faults.ts'
import { logs } from '../../../kernel/logs.ts'
import { waitAtMost } from '../../../kernel/time-limit.ts'
import { defineJob } from '../../jobs/define-job.ts'
import { dispatch } from '../../jobs/dispatch.ts'
import { JOBS } from '../../jobs/queue.ts'
import { resources } from '../../records/resources.ts'
import { PAGE_SOURCE } from '../sources/page-source.ts'
import { ResourceSource } from '../sources/resource-source.ts'
import type { Source } from '../sources/source.ts'
import { enqueue } from './queue.ts'
import { ALL_RECORDS, ENTRIES, QUEUE, type SourceRow, SOURCES } from './tables.ts'
import { enrol, forget, workOff } from './work-off.ts'

/** In milliseconds: how long a search works on the index before it answers with what there is, and how long one job does. */
const PATIENCE = 2500
const SHIFT = 30_000
/** What a search allows for the batch that is under way when its time is up. */
const LAST_BATCH = 1000
const BETWEEN_DOUBTS = 60_000
const OWN_TAGS = [QUEUE, SOURCES].map(tagOf)

export const INDEX_JOB = defineJob({
  name: 'flute.index-search',
  title: 'flute-search.jobs.index',
  run: () => inject(SearchIndex).work(SHIFT),
})

/** Keeps the index in step with the sources of one build. */
export class SearchIndex {
  readonly #container: Container
  readonly #doubtedAt = new Map<string, number>()
  #sources?: Source[]
  #working?: Promise<boolean>
  /** The clock of writes when the queue was last seen empty, and the tables that the sources had then. */
  #current?: { at: number; tags: string[] }

  constructor(container: Container) {
    this.#container = container
  }

  get sources(): Source[] {
    const searchable = (): Source[] =>
      [...resources().values()].flatMap((each) => (each.searchable ? new ResourceSource(each) : []))
    return (this.#sources ??= [PAGE_SOURCE, ...searchable()])
  }

  /** Runs `work` as a guest, with nothing loaded, and apart from whatever is being rendered. */
  apart<T>(work: () => Promise<T>): Promise<T> {
    return outsideScope(() => this.#container.scope(work))
  }

  /** Says whether the index has all that has been written. What is being rendered then depends on its sources. */
  async catchUp(): Promise<boolean> {
    const { journal } = inject(Database)
    // On SQLite, other writes would wait for this very transaction.
    const isCurrent = inTransaction()
      ? this.#isCurrent()
      : (await journal.tell()) && (this.#isCurrent() || (await this.#workBriefly()))
    if (!isCurrent) doNotCache('the search index is being brought up to date')
    const reads = injectIfBound(Reads)
    for (const tag of this.#current?.tags ?? []) reads?.tag(tag)
    return isCurrent
  }

  /** Works the queue off, and says whether it is empty. What is left when the time is up goes to a job. */
  async work(milliseconds: number): Promise<boolean> {
    const [{ knex }, end] = [inject(Database), Date.now() + milliseconds]
    const known = await knex<SourceRow>(SOURCES)
    const failed = new Set<string>()
    for (const source of this.sources)
      if (!(await this.#attempt(source, () => enrol(source, known)))) failed.add(source.name)
    for (;;) {
      const at = inject(Changes).clock
      const queued = await knex(QUEUE).distinct().pluck('source')
      const waiting = this.sources.filter(({ name }) => queued.includes(name) && !failed.has(name))
      if (waiting.length === 0) {
        if (failed.size === 0) this.#current = { at, tags: await this.#tags() }
        return failed.size === 0
      }
      if (Date.now() > end) break
      for (const source of waiting)
        if (!(await this.#attempt(source, () => workOff(source)))) failed.add(source.name)
      await nextTurn()
    }
    if (
      !(await knex(JOBS)
        .where({ name: INDEX_JOB.name, lease: null })
        .whereNotNull('due_at')
        .first('id'))
    )
      await dispatch(INDEX_JOB)
    return false
  }

  /** For a source that has been found to differ from the index, as after a write by another program. */
  async doubt({ name }: Source): Promise<void> {
    if (Date.now() < (this.#doubtedAt.get(name) ?? 0) + BETWEEN_DOUBTS) return
    this.#doubtedAt.set(name, Date.now())
    await this.apart(() => enqueue(inject(Database).knex, name, ALL_RECORDS))
  }

  /** Drops the sources that this build lacks. */
  async forgetAbsent(): Promise<void> {
    for (const name of await inject(Database).knex(SOURCES).pluck('name'))
      if (!this.sources.some((source) => source.name === name)) await forget(name)
  }

  /** Has every record compared with the index. With `anew`, each is also written again, while the old can still be found. */
  async review(anew = false): Promise<void> {
    const { knex } = inject(Database)
    await this.forgetAbsent()
    if (anew) await knex(ENTRIES).update({ digest: '' })
    await knex(SOURCES).update({ signature: '' })
  }

  #isCurrent(): boolean {
    return this.#current !== undefined && !inject(Changes).anySince(this.#current.at, OWN_TAGS)
  }

  /** Searches that come meanwhile share the work. One that joins late may have written since it looked at the queue. */
  async #workBriefly(): Promise<boolean> {
    const join = (): Promise<boolean> =>
      (this.#working ??= this.apart(() => this.work(PATIENCE)).finally(
        () => (this.#working = undefined),
      ))
    const isLate = this.#working !== undefined
    const work = join().then((done) => (done && isLate && !this.#isCurrent() ? join() : done))
    return waitAtMost(PATIENCE + LAST_BATCH, 'The search index', work).catch((error) => {
      if (codeOf(error) === 'E_TIMEOUT') return false
      throw error
    })
  }

  /** One source that fails does not stop the others. */
  async #attempt(source: Source, work: () => Promise<unknown>): Promise<boolean> {
    try {
      await this.apart(work)
      return true
    } catch (error) {
      if (isOutage(error)) throw error
      logs('flute').error(`"${source.name}" cannot be indexed for the search.`, { error })
      return false
    }
  }

  async #tags(): Promise<string[]> {
    const others: string[] = await inject(Database).knex(SOURCES).pluck('other_tables')
    const own = this.sources.map(({ entity }) => tableOf(entity).table.toLowerCase())
    return [...OWN_TAGS, ...[...own, ...others.flatMap((list) => JSON.parse(list))].map(tagOf)]
  }
}
