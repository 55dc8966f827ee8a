import { randomUUID } from 'node:crypto'
import { settings } from '../../database/stored-settings.ts'
import { __, locale } from '../../i18n/translator.ts'
import { config } from '../../kernel/config.ts'
import { inject } from '../../kernel/container.ts'
import { Environment } from '../../kernel/environment.ts'
import { view } from '../../views/view.ts'
import { logActivity } from '../activity/activity.ts'
import { addressOf, spelled } from './addresses.ts'
import { MAIL_SETTING, mailSetup, storedServer } from './mail-setup.ts'
import { Outbox } from './outbox.ts'
import { storeServer } from './panel-settings.ts'
import { inWords } from './reasons.ts'
import { renderMessage } from './render-message.ts'
import { transmit } from './smtp.ts'

/** Someone is waiting for a test, and a proxy will not wait long. In seconds. */
const TEST_GREETING = 8
const TEST_TIME = 25

/** How the site sends mail. It never holds the password. */
export interface MailStatus {
  /** Undefined while mail is off. */
  server?: { host: string; port: number; from: string }
  /** What is wrong with the settings, in the visitor's language. */
  problem?: string
  /** Whether `MAIL_URL` names the server, so that the panel's does not count. */
  isFixed: boolean
  /** Whether `MAIL_FROM` names the sender. */
  isSenderFixed: boolean
  /** Whether `APP_URL` is set. Without it, links in messages lead to this machine's own port. */
  knowsAddress: boolean
  /** What was saved in the panel. */
  saved?: Record<'host' | 'encryption' | 'user' | 'from' | 'ca', string> & { port: number }
}

/** The mail settings and the outbox. Either is a way into any account, so keep them to those who `can('*')`. */
export class Mailer {
  readonly outbox = new Outbox()

  async status(): Promise<MailStatus> {
    const [{ sender, problem, isFixed }, stored] = [await mailSetup(), await storedServer()]
    const { variables, url } = inject(Environment)
    const status: MailStatus = {
      problem: problem && inWords(problem),
      isFixed,
      isSenderFixed: addressOf(variables.MAIL_FROM) !== undefined,
      knowsAddress: url !== undefined,
    }
    if (sender) {
      const { host, port } = sender.server
      status.server = { host, port, from: spelled(sender.from) }
    }
    if (stored) {
      const { host, port, encryption, user, from, ca = '' } = stored
      status.saved = { host, port, encryption, user, from, ca }
    }
    return status
  }

  /**
   * Saves `host`, `port`, `encryption`, `user`, `password`, `from` and `ca`; with null, forgets them.
   * Wrong ones are thrown as a `ValidationError`.
   */
  async configure(input: Record<string, unknown> | null): Promise<void> {
    if (input) return storeServer(input)
    await settings().set(MAIL_SETTING, undefined)
    await logActivity('settings', 'mail.removed')
  }

  /** Sends a message at once, past the queue. Gives the reason if it fails, in the visitor's language. */
  async test(address: string): Promise<{ failure?: string }> {
    const to = addressOf(address)
    if (!to) return { failure: __('flute-mail.wrong.address') }
    const { sender, problem = { phrase: 'off' } } = await mailSetup()
    if (!sender) return { failure: inWords(problem) }

    const subject = __('flute-mail.test.subject', { site: config('app.name') })
    const wording = await renderMessage({ subject, body: view('mail.test-message') }, locale())
    const head = { uuid: randomUUID(), date: new Date(), to: [to], replyTo: [] }
    const faults = await transmit(
      { ...sender, server: { timeout: TEST_GREETING, ...sender.server } },
      { ...head, ...wording, files: [] },
      [to.email],
      AbortSignal.timeout(TEST_TIME * 1000),
    )
    const fault = faults.get(to.email)
    return { failure: fault && inWords(fault.reason) }
  }
}

/**
 * The site's mail, as an admin sees it.
 * @example const { failed } = await mailer().outbox.counts()
 */
export function mailer(): Mailer {
  return new Mailer()
}
