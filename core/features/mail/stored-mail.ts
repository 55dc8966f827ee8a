import { randomUUID } from 'node:crypto'
import { EntityManager, type Knex } from '../../database/orm.ts'
import { inject } from '../../kernel/container.ts'
import { Signer } from '../../kernel/signer.ts'
import type { MailAddress } from './addresses.ts'
import type { PackedFile } from './attachments.ts'
import type { Reason } from './reasons.ts'

export const MAIL = 'flute_mail'
export const MAIL_PARTS = 'flute_mail_parts'

/** MariaDB takes 16 MB in one statement, and many hosts allow less. */
const PART_LENGTH = 900_000

/** One in the `outbox` waits for an admin, and one that is `queued` for the worker. */
export type MailState = 'outbox' | 'queued' | 'sent' | 'failed'

export interface Recipient extends MailAddress {
  outcome?: 'sent' | 'refused'
  /** Why it was refused. */
  reason?: Reason
}

/** What is sealed, and dropped once it has been sent. */
export interface Content {
  text: string
  html: string
  replyTo: MailAddress[]
  files: PackedFile[]
}

export interface MailRow {
  id: number
  /** The first half of its Message-ID. */
  uuid: string
  state: MailState
  /** How often an admin has sent it anew. The job of an earlier round leaves it alone. */
  round: number
  /** JSON of `Recipient[]`. */
  recipients: string
  subject: string
  secret: boolean | number
  /** JSON of `Reason[]`. */
  failure: string | null
  created_at: unknown
  queued_at: unknown
}

/** The transaction around the call, if there is one. */
export function connection(): Knex {
  const em = inject(EntityManager)
  return em.getTransactionContext() ?? em.getKnex()
}

export const messages = (): Knex.QueryBuilder => connection()(MAIL)

/** Stores a message, and gives its uuid. */
export async function storeMessage(
  { to, ...head }: Pick<MailRow, 'state' | 'subject' | 'secret'> & { to: MailAddress[] },
  content: Content,
): Promise<string> {
  const [uuid, now] = [randomUUID(), new Date()]
  const sealed = inject(Signer).seal(`mail ${uuid}`, JSON.stringify(content))
  const row = { ...head, uuid, recipients: JSON.stringify(to), created_at: now, queued_at: now }
  const insert = async (knex: Knex): Promise<void> => {
    await knex(MAIL).insert(row)
    const { id } = await knex(MAIL).where({ uuid }).first('id')
    for (let at = 0; at < sealed.length; at += PART_LENGTH)
      await knex(MAIL_PARTS).insert({ mail_id: id, sealed: sealed.slice(at, at + PART_LENGTH) })
  }
  const knex = connection()
  await (knex.isTransaction ? insert(knex) : knex.transaction(insert))
  return uuid
}

/** Undefined once it has been sent, or if it was sealed with a key that the site no longer has. */
export async function contentOf({ id, uuid }: MailRow): Promise<Content | undefined> {
  const parts = await connection()(MAIL_PARTS).where({ mail_id: id }).orderBy('id').pluck('sealed')
  const opened = inject(Signer).open(`mail ${uuid}`, parts.join(''))
  return opened === undefined ? undefined : JSON.parse(opened)
}
