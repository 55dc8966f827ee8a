import { doNotCache } from '../../cache/reads.ts'
import { afterCommit } from '../../database/after-commit.ts'
import { isEntity } from '../../database/entity-state.ts'
import { canonicalLocale } from '../../i18n/locales.ts'
import { inject } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { strayOption } from '../../kernel/nearest.ts'
import { Markup } from '../../views/markup.ts'
import { Host } from '../host.ts'
import { dispatch } from '../jobs/dispatch.ts'
import { addressOf, type MailAddress, wireForm } from './addresses.ts'
import { type MailAttachment, packFiles } from './attachments.ts'
import { canSendMail } from './mail-setup.ts'
import { renderMessage, type Wording } from './render-message.ts'
import { SEND_MAIL } from './send-job.ts'
import { storeMessage } from './stored-mail.ts'
import { byLanguage } from './user-locales.ts'
import { tellWatcher } from './watch-mail.ts'

type Addresses = string | MailAddress | (string | MailAddress)[]

/** A message to send. */
export interface Mail extends Wording {
  /** An address, `{ email, name }`, a user, or a list. Those in a list see each other. */
  to: Addresses
  /** The language to write in; each recipient's own unless given. */
  locale?: string
  replyTo?: Addresses
  attachments?: MailAttachment[]
  /** Marks one that holds a link into an account, which the panel then does not show. */
  secret?: boolean
}

const MEMBERS = ['to', 'subject', 'body', 'locale', 'replyTo', 'attachments', 'secret']
/** The most that every SMTP server must take. */
const MOST_RECIPIENTS = 100

const fault = (message: string, hint?: string): FluteError =>
  new FluteError('E_MAIL', message, { hint })

/**
 * Renders a message now, and sends it through the queue. Inside a transaction, it commits or rolls back with that.
 * @returns `queued`, or `outbox` if no mail server is set, so that it will not be sent.
 * @example await mail({ to: user, subject: () => __('shop.receipt'), body: view('shop::mail.receipt', { order }) })
 */
export async function mail(message: Mail): Promise<'queued' | 'outbox'> {
  doNotCache('it sends mail')
  const stray = strayOption(message, MEMBERS, 'mail()')
  if (stray) throw stray
  const recipients = addressesIn(message.to, 'to')
  if (recipients.length === 0) throw fault('A message needs a recipient, in "to".')
  if (typeof message.body !== 'string' && !(message.body instanceof Markup))
    throw fault('A message needs a body: a view, or plain text.')
  const replyTo = addressesIn(message.replyTo, 'replyTo')
  const files = packFiles(message.attachments ?? [])

  const groups = message.locale
    ? new Map([[languageNamed(message.locale), recipients]])
    : await byLanguage(recipients)
  // All are rendered first, so that a view which fails in one language sends none.
  const versions = []
  for (const [locale, to] of groups)
    versions.push({ to, ...(await renderMessage(message, locale)) })

  const state = (await canSendMail()) ? 'queued' : 'outbox'
  const [secret, host] = [Boolean(message.secret), inject(Host)]
  for (const { to, subject, text, html } of versions) {
    const content = { text, html, replyTo, files }
    const uuid = await storeMessage({ state, to, subject, secret }, content)
    if (state === 'queued') await dispatch(SEND_MAIL, { uuid, round: 0 })
    await afterCommit(() => tellWatcher(host.root, to, subject, content))
  }
  return state
}

function addressesIn(given: Addresses | undefined, member: string): MailAddress[] {
  const list = [given ?? []].flat()
  if (list.length > MOST_RECIPIENTS)
    throw fault(
      `"${member}" may have ${MOST_RECIPIENTS} addresses, and has ${list.length}.`,
      'Call mail() for each of them.',
    )
  const addresses = list.map((each) => {
    const address = addressOf(each)
    if (address) return address
    if (isEntity(each) && each.email === undefined)
      throw fault(`The record in "${member}" has no email.`, 'If it is a relation, populate it.')
    const written = JSON.stringify(String(Object(each).email ?? each).slice(0, 300))
    throw fault(`${written} in "${member}" is no email address.`, 'Give several as a list.')
  })
  return [...new Map(addresses.map((each) => [wireForm(each.email), each])).values()]
}

function languageNamed(name: string): string {
  const locale = canonicalLocale(name)
  if (!locale) throw fault(`The locale of a message must be like en or pt-BR, and is "${name}".`)
  return locale
}
