import { isIP } from 'node:net'
import { settings } from '../../database/stored-settings.ts'
import { config } from '../../kernel/config.ts'
import { inject } from '../../kernel/container.ts'
import { Environment } from '../../kernel/environment.ts'
import { SitePaths } from '../../kernel/paths.ts'
import { Signer } from '../../kernel/signer.ts'
import { addressOf, type MailAddress } from './addresses.ts'
import { isSmtpUrl, type MailServer, parseMailUrl } from './mail-url.ts'
import { MailFault, type Reason } from './reasons.ts'

export const MAIL_SETTING = 'flute.mail'

/** What the panel stores. Its password is sealed. */
export interface StoredServer extends MailServer {
  from: string
}

export interface Sender {
  server: MailServer
  from: MailAddress
}

export interface MailSetup {
  /** Undefined while mail is off. */
  sender?: Sender
  /** What is wrong with the settings, if that is why. */
  problem?: Reason
  /** Whether `MAIL_URL` has the say, and not the panel. */
  isFixed: boolean
}

/** A password opens only for the connection that it was typed for. */
export const passwordPurpose = ({ host, port, encryption, user, ca }: MailServer): string =>
  `mail password ${JSON.stringify([host, port, encryption, user, ca ?? ''])}`

export const storedServer = (): Promise<StoredServer | undefined> => settings().get(MAIL_SETTING)

/**
 * Is worked out at each use and never at the start, since a module may have been using these variables
 * for something else. One that means nothing to Flute gives way to the panel.
 */
export async function mailSetup(): Promise<MailSetup> {
  const { MAIL_URL, MAIL_FROM } = inject(Environment).variables
  const isFixed = isSmtpUrl(MAIL_URL ?? '')
  const stored = isFixed ? undefined : await storedServer()
  if (!stored && !MAIL_URL) return { isFixed }
  try {
    const server = stored ? opened(stored) : parseMailUrl(MAIL_URL!, inject(SitePaths).root)
    const from = addressOf(MAIL_FROM) ?? addressOf(stored?.from)
    if (MAIL_FROM && !from) throw new MailFault({ phrase: 'from', values: { from: MAIL_FROM } })
    const { email, name } = from ?? usualSender(server)
    return { isFixed, sender: { server, from: { email, name: name || config('app.name') } } }
  } catch (error) {
    if (error instanceof MailFault) return { isFixed, problem: error.reason }
    throw error
  }
}

function opened(stored: StoredServer): MailServer {
  const password = stored.password && inject(Signer).open(passwordPurpose(stored), stored.password)
  if (password === undefined) throw new MailFault({ phrase: 'password_lost' })
  return { ...stored, password }
}

/** Most servers let an account send only as itself. */
function usualSender({ user }: MailServer): MailAddress {
  const host = inject(Environment).url?.hostname.replace(/^www\.|[[\]]/g, '')
  return addressOf(user) ?? { email: `noreply@${host && !isIP(host) ? host : 'localhost'}` }
}

/**
 * Whether a mail server is set. Ask before you offer what works only by mail.
 * @example if (await canSendMail()) links.push(route('shop.remind-me'))
 */
export async function canSendMail(): Promise<boolean> {
  return (await mailSetup()).sender !== undefined
}
