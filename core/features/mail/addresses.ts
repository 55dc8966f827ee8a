import { domainToASCII } from 'node:url'

/** A mailbox, and whose it is. A `User` is one. */
export interface MailAddress {
  email: string
  name?: string
}

const LONGEST_ADDRESS = 254
const LONGEST_NAME = 255
/** Has nothing that a header or an SMTP command would read as the end of an address. */
const MAILBOX = /^([^\s\p{Cc}@<>()[\],;:"\\]+)@([\p{L}\p{M}\p{N}_.-]+)$/u
const WITH_NAME = /^([^<>\p{Cc}]*)<([^<>]*)>$/u

/** Text for a header, in which a line break would begin another. */
export const oneLine = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cs}\u2028\u2029]+/gu, ' ').trim()

/** As servers want it, with its domain in ASCII. Undefined for what is not exactly one address. */
export function wireForm(email: string): string | undefined {
  const [, local, domain] = (email.length <= LONGEST_ADDRESS && MAILBOX.exec(email)) || []
  const ascii = domain && domainToASCII(domain)
  return ascii ? `${local}@${ascii}` : undefined
}

/** Reads `ann@example.com`, `Ann <ann@example.com>` or `{ email, name }`. */
export function addressOf(given: unknown): MailAddress | undefined {
  const { email, name } = typeof given === 'string' ? split(given.trim()) : Object(given)
  if (typeof email !== 'string' || !wireForm(email.trim())) return undefined
  return { email: email.trim(), name: oneLine(String(name ?? '').slice(0, LONGEST_NAME)) }
}

function split(text: string): MailAddress {
  const [, name, email] = WITH_NAME.exec(text) ?? []
  // An address before the brackets makes it a list.
  if (!email || name!.includes('@')) return { email: text }
  return { email, name: name!.trim().replace(/^"(.*)"$/, '$1') }
}

export const spelled = ({ email, name }: MailAddress): string =>
  name ? `${name} <${email}>` : email
