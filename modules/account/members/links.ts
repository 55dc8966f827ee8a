import { defineLink } from 'flute-cms'

// The phrases of the mails state these lifetimes.
const HOUR = 60 * 60
const DAY = 24 * HOUR

export const RESET = defineLink({
  purpose: 'account.reset',
  route: 'flute.account.reset-password',
  lifetime: HOUR,
})

export const INVITATION = defineLink({
  purpose: 'account.invitation',
  route: 'flute.account.join',
  lifetime: 7 * DAY,
})

export const NEW_EMAIL = defineLink<{ email: string }>({
  purpose: 'account.new-email',
  route: 'flute.account.confirm-email',
  lifetime: DAY,
})

/** It holds what was typed into the form, since no account exists yet. */
export const REGISTRATION = defineLink<Record<string, unknown>>({
  purpose: 'account.registration',
  route: 'flute.account.finish-registration',
  lifetime: DAY,
})
