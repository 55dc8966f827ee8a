import { isIP } from 'node:net'
import { settings } from '../../database/stored-settings.ts'
import { config } from '../../kernel/config.ts'
import { inject } from '../../kernel/container.ts'
import { Environment } from '../../kernel/environment.ts'
import { SitePaths } from '../../kernel/paths.ts'
import { Signer } from '../../kernel/signer.ts'
import { addressOf, type MailAddress, wireForm } from './addresses.ts'
import { isSmtpUrl, type MailServer, parseMailUrl } from './mail-url.ts'
import { MailFault, type Reason } from './reasons.ts'

export const MAIL_SETTING = 'flute.mail'

/** Stands for a user name that is the password too, as a token is at Postmark. */
export const SAME_AS_PASSWORD = '••••••••'

/** What the panel stores. Its password is sealed. */
export interface StoredServer extends MailServer {
  from: string
}

export interface Sender {
  server: MailServer
  from: MailAddress
  /** What the site calls itself in EHLO. Without one it is the machine's name. */
  clientName?: string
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
    // In a container the machine's name comes out as 127.0.0.1, which Google's relay turns away.
    const clientName = [siteHost(), wireForm(email)?.split('@')[1]].find((host) =>
      host?.includes('.'),
    )
    return {
      isFixed,
      sender: { server, from: { email, name: name || config('app.name') }, clientName },
    }
  } catch (error) {
    if (error instanceof MailFault) return { isFixed, problem: error.reason }
    throw error
  }
}

function opened(stored: StoredServer): MailServer {
  const password = stored.password && inject(Signer).open(passwordPurpose(stored), stored.password)
  if (password === undefined) throw new MailFault({ phrase: 'password_lost' })
  return { ...stored, password, user: stored.user === SAME_AS_PASSWORD ? password : stored.user }
}

/** Most servers let an account send only as itself. */
function usualSender({ user }: MailServer): MailAddress {
  return addressOf(user) ?? { email: `noreply@${siteHost()?.replace(/^www\./, '') ?? 'localhost'}` }
}

/** The host of `APP_URL`, if that is a name. */
function siteHost(): string | undefined {
  const host = inject(Environment).url?.hostname.replace(/[[\]]/g, '')
  return host && !isIP(host) ? host : undefined
}

/**
 * Whether a mail server is set. Ask before you offer what works only by mail.
 * @example if (await canSendMail()) links.push(route('shop.remind-me'))
 */
export async function canSendMail(): Promise<boolean> {
  return (await mailSetup()).sender !== undefined
}
