import { modelOf } from '../../../database/entity-model.ts'
import { EntityManager, type Knex } from '../../../database/orm.ts'
import { rep } from '../../../database/repositories.ts'
import { withSavepoint } from '../../../database/transaction.ts'
import { inject } from '../../../kernel/container.ts'
import { defineJob } from '../../jobs/define-job.ts'
import { dispatch } from '../../jobs/dispatch.ts'
import { JOBS } from '../../jobs/queue.ts'
import { apart } from '../../records/lists/batches.ts'
import type { Resource } from '../../records/resource.ts'
import { resources } from '../../records/resources.ts'
import { recordHolders } from '../holders/in-records.ts'
import { DeadEnds } from './dead-ends.ts'
import { isLarge, Suspect } from './suspects.ts'

type Id = string | number

/** Where the search through one resource goes on. */
interface Position {
  name: string
  after?: Id
}

const RECORDS_A_BATCH = 100
/** A step ends at whichever comes first, so that other jobs get their turn and a restart loses little. */
const STEP = { batches: 25, milliseconds: 20_000 }

/** Gives the id to go on from, unless these records were the last. */
async function checkBatch(resource: Resource, ends: DeadEnds, after?: Id): Promise<Id | undefined> {
  const where = after === undefined ? {} : { [modelOf(resource.entity).key]: { $gt: after } }
  const newest = await rep(Suspect).findOne(
    { resource: resource.name },
    { orderBy: { id: 'desc' } },
  )
  for await (const holders of recordHolders(resource, where, false, undefined, RECORDS_A_BATCH)) {
    await ends.learn(holders.flatMap(({ references }) => references))
    const found = holders.map(
      ({ id, references }) => [String(id), ends.among(references).length > 0] as const,
    )
    await noteSuspects(resource, new Map(found), newest?.id ?? 0)
    return holders.length < RECORDS_A_BATCH ? undefined : holders.at(-1)!.id
  }
}

/** @param newest The suspects after this one were added by saves meanwhile, and stay. */
async function noteSuspects(
  { name: resource }: Resource,
  isBroken: Map<string, boolean>,
  newest: number,
): Promise<void> {
  const known = await rep(Suspect).find({ resource, record: [...isBroken.keys()] })
  const mended = known.filter(({ id, record }) => id <= newest && !isBroken.get(record))
  if (mended.length > 0) await rep(Suspect).nativeDelete({ id: mended.map(({ id }) => id) })
  const fresh = [...isBroken.keys()].filter(
    (id) => isBroken.get(id) && known.every(({ record }) => record !== id),
  )
  if (fresh.length > 0) await rep(Suspect).insertMany(fresh.map((record) => ({ resource, record })))
}

export const CHECK_SOME_REFERENCES = defineJob({
  name: 'flute.check-some-references',
  title: 'flute-references.job',
  async run({ name, after }: Position, { signal }): Promise<void> {
    const resource = resources().get(name)
    if (!resource) return
    const [ends, end] = [new DeadEnds(), performance.now() + STEP.milliseconds]
    for (let batch = 0; batch < STEP.batches && performance.now() < end; batch++) {
      signal.throwIfAborted()
      after = await apart(() => checkBatch(resource, ends, after))
      if (after === undefined) return
    }
    await dispatch(CHECK_SOME_REFERENCES, { name, after })
  },
})

const waiting = ({ name }: { name: string }): Knex.QueryBuilder =>
  inject(EntityManager).getKnex()(JOBS).where({ name, attempts: 0, lease: null })

async function largeResources(): Promise<string[]> {
  const names: string[] = []
  for (const resource of resources().values())
    // The dashboard tells of a table that cannot be read.
    if (await withSavepoint(() => isLarge(resource)).catch(() => false)) names.push(resource.name)
  return names
}

export const CHECK_REFERENCES = defineJob({
  name: 'flute.check-references',
  title: 'flute-references.job',
  schedule: '45 3 * * *',
  async run() {
    // It begins anew, and so covers what an earlier search had left to do.
    await inject(EntityManager).execute(waiting(CHECK_SOME_REFERENCES).delete())
    await rep(Suspect).nativeDelete({ resource: { $nin: [...resources().keys()] } })
    for (const name of await largeResources()) await dispatch(CHECK_SOME_REFERENCES, { name })
  },
})

/** For when something has gone that a record may point at. A thousand deletions make one job. */
export async function sweepSoon(): Promise<void> {
  const queued = await inject(EntityManager).execute(
    waiting(CHECK_REFERENCES).select('id').limit(1),
  )
  if (queued.length === 0 && (await largeResources()).length > 0) await dispatch(CHECK_REFERENCES)
}
