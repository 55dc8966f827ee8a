import { __, canSendMail, config, mail, throttle, type User, view } from 'flute-cms'

type Letter =
  | 'reset'
  | 'invitation'
  | 'register'
  | 'confirm-email'
  | 'has-account'
  | 'not-joined'
  | 'password-changed'
  | 'email-changed'

const MOST_AN_HOUR = 5

/** Mails the view of that name. One that has a `link` opens an account, and is kept secret. */
export async function sendLetter(
  letter: Letter,
  to: User | string,
  data: { link?: string; [name: string]: unknown } = {},
  locale?: string,
): Promise<void> {
  await mail({
    to,
    locale,
    subject: () => __(`account-members.mail.${letter}.subject`, { site: config('app.name') }),
    body: view(`account::mail.${letter}`, data),
    secret: Boolean(data.link),
  })
}

/** Keeps anyone from flooding an inbox. It counts alike whether or not the address has an account. */
export function limitLetters(letter: Letter, email: string): Promise<void> {
  // Most providers deliver ann+anything@ to ann@.
  const inbox = email
    .trim()
    .toLowerCase()
    .replace(/\+[^@]*/, '')
  return throttle(`account: ${letter} to ${inbox}`, MOST_AN_HOUR, 60 * 60)
}

export async function tellOfNewPassword(account: User): Promise<void> {
  if (await canSendMail()) await sendLetter('password-changed', account)
}

/** Call it while the account still has its old email, in the transaction that changes it. */
export async function tellOfNewEmail(account: User, email: string): Promise<void> {
  if (await canSendMail()) await sendLetter('email-changed', account, { email })
}
