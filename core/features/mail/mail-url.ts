import { readFileSync } from 'node:fs'
import path from 'node:path'
import { unescape } from 'node:querystring'
import { MailFault } from './reasons.ts'

/** An SMTP server, and how to talk to it. */
export interface MailServer {
  host: string
  port: number
  /** `offered` and `required` are STARTTLS, and `implicit` is TLS from the first byte. */
  encryption: 'offered' | 'required' | 'implicit' | 'off'
  user: string
  password: string
  /** The certificates of the authorities to trust, in place of the public ones. */
  ca?: string
  trustsAnyone?: boolean
  /** The seconds that it may take to connect and greet. */
  timeout?: number
}

const LONGEST_TIMEOUT = 60

/** These greet nobody before TLS, whatever the settings say. The second is Amazon's. */
export const TLS_PORTS = [465, 2465]

/** Addresses that were written for nodemailer say these. */
const SYNONYMS = new Map([
  ['requireTLS=true', 'tls=required'],
  ['ignoreTLS=true', 'tls=off'],
  ['tls.rejectUnauthorized=false', 'tls=no-verify'],
])

const wrong = (phrase: string, values?: Record<string, string>): MailFault =>
  new MailFault({ phrase, values })

export const isSmtpUrl = (text: string): boolean => /^\s*smtps?:/i.test(text)

/**
 * No error quotes the address, since any part of a broken one may be the password.
 * @param folder Where the path of a certificate starts.
 */
export function parseMailUrl(text: string, folder: string): MailServer {
  if (!isSmtpUrl(text)) throw wrong('url_scheme')
  const url = URL.parse(text)
  const hasStrayParts = url && (url.pathname.length > 1 || url.hash || url.search.includes('@'))
  if (!url?.hostname || url.port === '0' || hasStrayParts) throw wrong('url_form')
  const isImplicit =
    url.protocol === 'smtps:' ||
    url.searchParams.get('secure') === 'true' ||
    TLS_PORTS.includes(Number(url.port))
  const server: MailServer = {
    host: unescape(url.hostname).replace(/^\[|\]$/g, ''),
    port: Number(url.port) || (isImplicit ? 465 : 587),
    encryption: isImplicit ? 'implicit' : 'offered',
    user: unescape(url.username),
    password: unescape(url.password),
  }
  if (Boolean(server.user) !== Boolean(server.password)) throw wrong('url_login')

  for (const [name, value] of url.searchParams) {
    if (name === 'secure' && value === String(isImplicit)) continue
    const option = SYNONYMS.get(`${name}=${value}`) ?? `${name}=${value}`
    const seconds = name === 'timeout' ? Number(value) : 0
    if (name === 'ca') server.ca = readAuthority(path.resolve(folder, value))
    else if (seconds > 0 && seconds <= LONGEST_TIMEOUT) server.timeout = seconds
    else if (option === 'tls=no-verify') server.trustsAnyone = true
    else if (option === 'tls=required') server.encryption = isImplicit ? 'implicit' : 'required'
    else if (option === 'tls=off' && !isImplicit) server.encryption = 'off'
    else throw wrong('url_option', { name })
  }
  return server
}

export const holdsCertificate = (text: string): boolean =>
  text.includes('-----BEGIN CERTIFICATE-----')

function readAuthority(file: string): string {
  let text: string
  try {
    text = readFileSync(file, 'utf8')
  } catch {
    throw wrong('url_ca', { file })
  }
  if (!holdsCertificate(text)) throw wrong('url_ca', { file })
  return text
}
