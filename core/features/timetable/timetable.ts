import { defineEntity, EntityManager } from '../../database/orm.ts'
import { rep } from '../../database/repositories.ts'
import { OWN_WRITES, transaction } from '../../database/transaction.ts'
import { inject } from '../../kernel/container.ts'
import { defineJob } from '../jobs/define-job.ts'
import { dispatch } from '../jobs/dispatch.ts'
import type { Registrar } from '../registrar.ts'

export const TIMETABLE = 'flute_timetable'

/** Something that is to be published at a time. */
export const TimetableEntry = defineEntity({
  name: 'FluteTimetableEntry',
  tableName: TIMETABLE,
  properties: (p) => ({
    id: p.integer().primary(),
    kind: p.string(),
    subject: p.string(),
    dueAt: p.datetime(),
  }),
})

/** Runs once, in a transaction, with nobody signed in. If it throws, it is tried again later. */
export type Publish = (subject: string, time: Date) => Promise<void>

export class TimedKinds extends Map<string, Publish> {}

/** @param kind The timetable stores it, so it never changes. */
export function addTimedKind(add: Registrar, kind: string, publish: Publish): void {
  add.contribute(TimedKinds, (kinds) => kinds.set(kind, publish))
}

export const PUBLISH_ON_TIME = defineJob({
  name: 'flute.publish',
  title: 'flute-publishing.job',
  run: ({ entry }: { entry: number }) => carryOut(entry),
})

/** Has `subject` published at a time, in place of any earlier plan. Null calls it off. Call it in a transaction. */
export async function publishAt(
  kind: string,
  subject: string | number,
  time: Date | null,
): Promise<void> {
  const key = { kind, subject: String(subject) }
  // A write sends the next request through the steps, so there is none without a need.
  if (await rep(TimetableEntry).count(key)) await rep(TimetableEntry).nativeDelete(key)
  if (!time) return
  const entry = await inject(EntityManager).insert(TimetableEntry, { ...key, dueAt: time })
  await dispatch(PUBLISH_ON_TIME, { entry }, { at: time })
}

/** Does nothing if the entry has been called off, or another process was first. */
export function carryOut(id: number): Promise<void> {
  return transaction(async () => {
    const entry = await rep(TimetableEntry).findOne({ id }, { disableIdentityMap: true })
    if (!entry) return
    await rep(TimetableEntry).nativeDelete({ id })
    await inject(TimedKinds).get(entry.kind)?.(entry.subject, entry.dueAt)
  }, OWN_WRITES)
}
