import { defineJob, type User, users } from 'flute-cms'
import { sendLetter } from '../members/letters.ts'
import { REGISTRATION, RESET } from '../members/links.ts'

// A form only queues these, so that its answer takes the same time whether or not there is an account.

const hasJoined = (account: User): boolean => users().hasPassword(account)

export const ANSWER_FORGOTTEN = defineJob({
  name: 'account.answer-forgotten-password',
  title: 'account-members.jobs.forgotten',
  async run({ email }: { email: string }) {
    const account = await users().find(email)
    if (!account) return
    // An imported user must not get in uninvited.
    if (!hasJoined(account)) return sendLetter('not-joined', account)
    await sendLetter('reset', account, { link: await RESET.issue(account) })
  },
})

interface Application {
  email: string
  locale: string
  inputs: Record<string, unknown>
}

export const ANSWER_REGISTRATION = defineJob({
  name: 'account.answer-registration',
  title: 'account-members.jobs.registration',
  async run({ email, locale, inputs }: Application) {
    const account = await users().find(email)
    if (account) return sendLetter(hasJoined(account) ? 'has-account' : 'not-joined', account)
    // Anyone can have this sent to anyone, so it holds nothing that they have typed.
    await sendLetter('register', email, { link: await REGISTRATION.issue(email, inputs) }, locale)
  },
})
