import type { Feature } from '../feature.ts'
import { addJob } from '../jobs/known-jobs.ts'
import createMail from './migrations/0016-create-mail.ts'
import { BuildContainer } from './render-message.ts'
import { CLEAR_MAIL, SEND_MAIL } from './send-job.ts'
import { MAIL, MAIL_PARTS } from './stored-mail.ts'
import { USER_LOCALE_STEP, USER_LOCALES } from './user-locales.ts'

/** A restored site must not send again what was on its way when the backup was made. */
const IN_TRANSIT = { backedUp: false, dropsCache: false }

/** Messages, from their views to the SMTP server or the outbox. */
export const MAIL_FEATURE: Feature = {
  migrations: { '0016-create-mail': createMail },
  tables: { [MAIL]: IN_TRANSIT, [MAIL_PARTS]: IN_TRANSIT, [USER_LOCALES]: { dropsCache: false } },
  register(add, container) {
    container.value(BuildContainer, container)
    add.addStep(USER_LOCALE_STEP, 'address')
    addJob(add, SEND_MAIL)
    addJob(add, CLEAR_MAIL)
  },
}
