import { dateOf } from '../../database/moments.ts'
import { Paginator } from '../../database/paginator.ts'
import { transaction } from '../../database/transaction.ts'
import { inject } from '../../kernel/container.ts'
import { Environment } from '../../kernel/environment.ts'
import { dispatch } from '../jobs/dispatch.ts'
import { spelled } from './addresses.ts'
import { canSendMail } from './mail-setup.ts'
import { linksOf } from './message-text.ts'
import { inWords } from './reasons.ts'
import { forAnotherRound, SEND_MAIL } from './send-job.ts'
import { contentOf, type MailRow, type MailState, messages, type Recipient } from './stored-mail.ts'

const PER_PAGE = 25
const SENDABLE: MailState[] = ['outbox', 'failed']

/** A message of the last 30 days. */
export interface StoredMessage {
  id: number
  state: MailState
  to: string[]
  /** Those for whom the server has taken it. */
  sentTo: string[]
  subject: string
  secret: boolean
  /** Why it has not gone, in the visitor's language. */
  failure?: string
  createdAt: Date
}

export interface MessageBody {
  text: string
  html: string
  links: string[]
  files: string[]
}

function describe(row: MailRow): StoredMessage {
  const { id, state, subject, failure } = row
  const to: Recipient[] = JSON.parse(row.recipients)
  return {
    id,
    state,
    to: to.map(spelled),
    sentTo: to.filter(({ outcome }) => outcome === 'sent').map(spelled),
    subject,
    secret: Boolean(row.secret),
    failure: failure ? inWords(...JSON.parse(failure)) : undefined,
    createdAt: dateOf(row.created_at),
  }
}

/** The messages that the site has written, whatever has become of them. */
export class Outbox {
  async counts(): Promise<Record<MailState, number>> {
    const counts = { outbox: 0, queued: 0, sent: 0, failed: 0 }
    const rows = await messages().select('state').count({ total: '*' }).groupBy('state')
    for (const { state, total } of rows) counts[state as MailState] = Number(total)
    return counts
  }

  /** The newest first. A page past the end gives the last one. */
  async list(wanted = 1, state?: MailState): Promise<Paginator<StoredMessage>> {
    const query = messages().where(state ? { state } : {})
    const total = Number((await query.clone().count({ total: '*' }))[0].total)
    const page = Math.max(1, Math.min(Math.trunc(wanted) || 1, Math.ceil(total / PER_PAGE)))
    const rows: MailRow[] = await query
      .orderBy('id', 'desc')
      .limit(PER_PAGE)
      .offset((page - 1) * PER_PAGE)
    return new Paginator(rows.map(describe), page, PER_PAGE, total)
  }

  /** One that has been sent has no body, and a secret one shows its own only in development. */
  async find(id: number): Promise<(StoredMessage & { body?: MessageBody }) | undefined> {
    const row: MailRow | undefined = await messages().where({ id }).first()
    if (!row) return undefined
    const isHidden = row.secret && !inject(Environment).development
    const content = isHidden ? undefined : await contentOf(row)
    const body = content && {
      text: content.text,
      html: content.html,
      links: linksOf(content),
      files: content.files.map(({ filename }) => filename),
    }
    return { ...describe(row), body }
  }

  /**
   * Queues a message that is in the outbox or has failed, or all in one of these states, for those who
   * have not got it. Says how many there were: none while mail is off.
   */
  async send(which: number | 'outbox' | 'failed'): Promise<number> {
    if (!(await canSendMail())) return 0
    const queue = async (): Promise<number> => {
      const rows: MailRow[] = await messages()
        .whereIn('state', SENDABLE)
        .where(typeof which === 'number' ? { id: which } : { state: which })
        .orderBy('id')
      for (const { id, uuid, round, recipients } of rows) {
        const anew = { state: 'queued', round: round + 1, failure: null, queued_at: new Date() }
        await messages()
          .where({ id })
          .update({ ...anew, recipients: forAnotherRound(recipients) })
        await dispatch(SEND_MAIL, { uuid, round: anew.round })
      }
      return rows.length
    }
    return transaction(queue, { lock: 'flute.mail' })
  }

  /** Deletes a message, or all in a state, and says how many. One that is queued is then not sent. */
  async delete(which: number | MailState): Promise<number> {
    return await messages()
      .where(typeof which === 'number' ? { id: which } : { state: which })
      .delete()
  }
}
