import { defineEntity, EntityManager } from '../../../database/orm.ts'
import { rep } from '../../../database/repositories.ts'
import { OWN_WRITES, transaction, withSavepoint } from '../../../database/transaction.ts'
import { inject } from '../../../kernel/container.ts'
import { defineJob } from '../../jobs/define-job.ts'
import { dispatch } from '../../jobs/dispatch.ts'
import type { Resource } from '../../records/resource.ts'
import { resources } from '../../records/resources.ts'
import type { RecordSave } from '../../records/traits.ts'
import { inBatches } from '../../records/trash/tables.ts'
import { lookInto } from '../find-uses.ts'
import { recordHolders } from '../holders/in-records.ts'
import { referencesIn } from '../walk-values.ts'
import { DeadEnds } from './dead-ends.ts'
import { modelOf } from '../../../database/entity-model.ts'

type Values = Record<string, unknown>

/** A record that had a broken reference when it was last looked at. It is read again before it is shown. */
export const Suspect = defineEntity({
  name: 'FluteSuspect',
  tableName: 'flute_suspects',
  properties: (p) => ({ id: p.integer().primary(), resource: p.string(), record: p.string() }),
})

/** The dashboard reads all records of a resource that has no more than this, and of a larger one the suspects. */
const FEW = 300

export async function isLarge({ entity, scope }: Resource): Promise<boolean> {
  const options = { fields: [modelOf(entity).key], offset: FEW, limit: 1, disableIdentityMap: true }
  return (await rep(entity).find({ ...scope } as never, options as never)).length > 0
}

export async function suspect({ name: resource }: Resource, id: unknown): Promise<void> {
  const record = String(id)
  if (!(await rep(Suspect).count({ resource, record })))
    await rep(Suspect).insert({ resource, record })
}

/** Costs a save nothing unless what it changes points at something. */
export async function checkSave({ resource, record, fields, changes }: RecordSave): Promise<void> {
  const { key, properties } = modelOf(resource.entity)
  const isHeldByDatabase = (name: string): boolean =>
    Boolean(properties.get(name)?.relation) && fields[name]?.type !== 'group'
  const values: Values = Object.fromEntries(
    Object.entries(changes).filter(([name]) => !isHeldByDatabase(name)),
  )
  const references = referencesIn({ schema: fields, values }, false)
  if (references.length === 0) return
  await lookInto(resource.name, async () => {
    const ends = new DeadEnds()
    await ends.learn(references)
    if (ends.among(references).length > 0) await suspect(resource, record[key])
  })
}

async function sweep(resource: Resource, ends: DeadEnds, signal: AbortSignal): Promise<void> {
  const { name } = resource
  const newest = await rep(Suspect).findOne({ resource: name }, { orderBy: { id: 'desc' } })
  const found: string[] = []
  for await (const holders of recordHolders(resource, {}, false)) {
    signal.throwIfAborted()
    await ends.learn(holders.flatMap(({ references }) => references))
    for (const { id, references } of holders)
      if (ends.among(references).length > 0) found.push(String(id))
  }
  await transaction(async (em) => {
    // Those that saves have added meanwhile stay.
    await em.nativeDelete(Suspect, { resource: name, id: { $lte: newest?.id ?? 0 } })
    for (const batch of inBatches(found))
      await rep(Suspect).insertMany(batch.map((record) => ({ resource: name, record })))
  }, OWN_WRITES)
}

export const CHECK_REFERENCES = defineJob({
  name: 'flute.check-references',
  title: 'flute-references.job',
  schedule: '45 3 * * *',
  timeLimit: 1800,
  async run(_, { signal }) {
    const ends = new DeadEnds()
    for (const resource of resources().values())
      await lookInto(resource.name, () => sweep(resource, ends, signal))
    signal.throwIfAborted()
    await rep(Suspect).nativeDelete({ resource: { $nin: [...resources().keys()] } })
  },
})

/** For when something has gone that a record may point at. A thousand deletions make one job. */
export async function sweepSoon(): Promise<void> {
  const em = inject(EntityManager)
  const waiting = em
    .getKnex()('flute_jobs')
    .where({ name: CHECK_REFERENCES.name, attempts: 0, lease: null })
  if ((await em.execute(waiting.select('id').limit(1))).length > 0) return
  for (const resource of resources().values()) {
    // The dashboard tells of a table that cannot be read.
    if (await withSavepoint(() => isLarge(resource)).catch(() => false))
      return dispatch(CHECK_REFERENCES)
  }
}
