import type { MailAddress } from './addresses.ts'
import { linksOf } from './message-text.ts'
import type { Content } from './stored-mail.ts'

/** A message as a test reads it. */
export interface TestMail {
  /** The addresses, without names. */
  to: string[]
  subject: string
  text: string
  /** Empty for a message in plain text. */
  html: string
  /** The web addresses that it leads to, each once. */
  links: string[]
  attachments: { filename: string; content: Buffer; contentType?: string }[]
}

/** The lists of the test sites, by their folders. The database drops a body once it is sent. */
export const watchedMail = new Map<string, TestMail[]>()

export function tellWatcher(
  root: string,
  to: MailAddress[],
  subject: string,
  { text, html, files }: Content,
): void {
  watchedMail.get(root)?.push({
    to: to.map(({ email }) => email),
    subject,
    text,
    html,
    links: linksOf({ text, html }),
    attachments: files.map((file) => ({ ...file, content: Buffer.from(file.content, 'base64') })),
  })
}
