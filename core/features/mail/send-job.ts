import { dateOf } from '../../database/moments.ts'
import { defineJob, type JobAttempt } from '../jobs/define-job.ts'
import { mailSetup } from './mail-setup.ts'
import { inWords, type Reason } from './reasons.ts'
import { transmit } from './smtp.ts'
import {
  connection,
  contentOf,
  MAIL_PARTS,
  type MailRow,
  type MailState,
  messages,
  type Recipient,
} from './stored-mail.ts'

const DAY = 24 * 60 * 60 * 1000
/** All attempts take a day. A message that has waited longer had no worker, and would come as a surprise. */
const LONGEST_WAIT = 3 * DAY
const KEPT = 30 * DAY
const STALE: Reason = { phrase: 'stale' }
const RESTORED: Reason = { phrase: 'restored' }

export const SEND_MAIL = defineJob({
  name: 'flute.send-mail',
  title: 'flute-mail.jobs.send',
  attempts: 30,
  async run({ uuid, round }: Pick<MailRow, 'uuid' | 'round'>, attempt) {
    const row: MailRow | undefined = await messages().where({ uuid, round }).first()
    // One that has failed is here because an admin has retried its job.
    if (row?.state === 'queued' || row?.state === 'failed') await deliver(row, attempt)
  },
})

export const CLEAR_MAIL = defineJob({
  name: 'flute.clear-mail',
  title: 'flute-mail.jobs.clear',
  schedule: '20 3 * * *',
  async run() {
    const before = (age: number): Date => new Date(Date.now() - age)
    await messages().where('queued_at', '<', before(KEPT)).delete()
    await messages()
      .where({ state: 'queued' })
      .where('queued_at', '<', before(LONGEST_WAIT))
      .update({ state: 'outbox', failure: JSON.stringify([STALE]) })
  },
})

/** The site may have sent it since the backup was made, so no job of that time may: only an admin. */
export function heldBack(row: Record<string, unknown>): Record<string, unknown> {
  if (row.state === 'sent') return row
  const held =
    row.state === 'queued' ? { state: 'outbox', failure: JSON.stringify([RESTORED]) } : {}
  return { ...row, ...held, round: Number(row.round) + 1 }
}

/** Those who were refused get another try. */
export const forAnotherRound = (recipients: string): string =>
  JSON.stringify(
    (JSON.parse(recipients) as Recipient[]).map((each) =>
      each.outcome === 'refused' ? { ...each, outcome: undefined } : each,
    ),
  )

async function deliver(row: MailRow, attempt: JobAttempt): Promise<void> {
  const { uuid, round, subject } = row
  const isRetried = row.state === 'failed'
  const to: Recipient[] = JSON.parse(isRetried ? forAnotherRound(row.recipients) : row.recipients)
  const note = async (state: MailState, reasons: Reason[], more = {}): Promise<void> => {
    const failure = reasons.length > 0 ? JSON.stringify(reasons) : null
    await messages()
      .where({ uuid, round })
      .update({ state, failure, recipients: JSON.stringify(to), ...more })
  }
  const fail = async (reasons: Reason[]): Promise<never> => {
    await note('failed', reasons)
    attempt.giveUp(inWords(...reasons))
  }

  if (isRetried) await note('queued', [], { queued_at: new Date() })
  else if (Date.now() - dateOf(row.queued_at).getTime() > LONGEST_WAIT)
    return note('outbox', [STALE])
  const { sender, problem } = await mailSetup()
  if (!sender) return note('outbox', problem ? [problem] : [])
  const content = await contentOf(row)
  if (!content) return fail([{ phrase: 'sealed' }])

  const waiting = to.filter(({ outcome }) => !outcome)
  const letter = { ...content, uuid, to, subject, date: dateOf(row.created_at) }
  const emails = waiting.map(({ email }) => email)
  const faults = await transmit(sender, letter, emails, attempt.signal)
  for (const recipient of waiting) {
    const fault = faults.get(recipient.email)
    if (!fault) recipient.outcome = 'sent'
    else if (fault.isFinal) Object.assign(recipient, { outcome: 'refused', reason: fault.reason })
  }

  const refusals = to.flatMap(({ outcome, reason }) => (outcome === 'refused' ? reason! : []))
  const reasons = distinct([...refusals, ...[...faults.values()].map(({ reason }) => reason)])
  if (reasons.length === 0) {
    await note('sent', [])
    // After a restore, its id may be another message's.
    const sent = messages().select('id').where({ uuid, state: 'sent' })
    await connection()(MAIL_PARTS).whereIn('mail_id', sent).delete()
  } else if (attempt.isLast || to.every(({ outcome }) => outcome)) await fail(reasons)
  else {
    await note('queued', reasons)
    throw new Error(inWords(...reasons))
  }
}

const distinct = (reasons: Reason[]): Reason[] => [
  ...new Map(reasons.map((reason) => [JSON.stringify(reason), reason])).values(),
]
