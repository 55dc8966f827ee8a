import type { NodemailerError } from 'nodemailer'
import { oneLine } from './addresses.ts'
import type { MailServer } from './mail-url.ts'
import { MailFault } from './reasons.ts'

const LONGEST_ANSWER = 300

/** Limits that pass, though they come as 5xx: the daily quotas of Gmail and Microsoft 365, and RFC 5321's old 552. */
const PASSING_LIMIT =
  /^5\d\d[ -]5\.4\.5 .*(quota|limit)|SubmissionQuotaExceeded|^552[ -].*too many recipients/i

const PHRASES_BY_CODE: [RegExp, string][] = [
  [/ENOTFOUND|EAI_/, 'no_host'],
  [/ECONNREFUSED/, 'no_connection'],
  [/E(HOST|NET)UNREACH/, 'unreachable'],
  [/ALTNAME/, 'certificate_name'],
  [/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/, 'certificate'],
  [/WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG|UNKNOWN_PROTOCOL/, 'not_tls'],
  [/GREETING_TIMEOUT/, 'no_greeting'],
  [/ETIMEDOUT|ABORT_ERR/, 'timeout'],
  [/EAUTH/, 'login'],
]

const PHRASES_BY_COMMAND: Record<string, string> = {
  STARTTLS: 'no_starttls',
  'MAIL FROM': 'sender',
  'RCPT TO': 'recipient',
  DATA: 'message',
}

/** Says what an error of the socket or of nodemailer means. */
export function faultOf(error: NodemailerError, server: MailServer, from: string): MailFault {
  const { host, port } = server
  const user = server.user === server.password ? '…' : server.user
  const { response, responseCode = 0, recipient = '' } = error
  const said = withoutPassword(response ?? error.message, server)
  const answer = oneLine(said).slice(0, LONGEST_ANSWER)
  const values = { host, port, user, from, recipient, answer }
  // It has not been offered, since the server has named its limit.
  if (error.code === 'EMESSAGE' && !responseCode)
    return new MailFault({ phrase: 'too_large', values }, true)
  if (PASSING_LIMIT.test(response ?? '')) return new MailFault({ phrase: 'later', values })
  return new MailFault({ phrase: phraseOf(error), values }, responseCode >= 500)
}

function phraseOf(error: NodemailerError): string {
  const { code, originalCode, timeoutType, command = '', responseCode } = error
  if (responseCode === 530) return 'needs_login'
  if (responseCode && responseCode < 500) return 'later'
  const codes = `${originalCode} ${timeoutType} ${code}`
  const known = PHRASES_BY_CODE.find(([pattern]) => pattern.test(codes))?.[1]
  return known ?? PHRASES_BY_COMMAND[command] ?? (responseCode ? 'turned_away' : 'broken')
}

/** A server may quote what it was sent. */
function withoutPassword(text: string, { user, password }: MailServer): string {
  if (!password) return text
  const encoded = [`\0${user}\0${password}`, password].map((each) =>
    Buffer.from(each).toString('base64'),
  )
  return [...encoded, password].reduce((rest, secret) => rest.replaceAll(secret, '…'), text)
}
