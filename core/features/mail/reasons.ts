import { __ } from '../../i18n/translator.ts'

/** Why mail does not go: a phrase under `flute-mail.reasons`, so that each admin reads it in their language. */
export interface Reason {
  phrase: string
  values?: Record<string, string | number>
}

export const inWords = (...reasons: Reason[]): string =>
  reasons.map(({ phrase, values }) => __(`flute-mail.reasons.${phrase}`, values)).join(' ')

/** Carries no cause, since a library's error may hold the password. */
export class MailFault extends Error {
  /** @param isFinal Whether trying again is of no use. */
  constructor(
    readonly reason: Reason,
    readonly isFinal = false,
  ) {
    super(reason.phrase)
  }
}
