import type { Feature } from '../feature.ts'
import { addJob } from '../jobs/known-jobs.ts'
import createMail from './migrations/0016-create-mail.ts'
import { BuildContainer } from './render-message.ts'
import { CLEAR_MAIL, heldBack, SEND_MAIL } from './send-job.ts'
import { MAIL, MAIL_PARTS } from './stored-mail.ts'
import { USER_LOCALE_STEP, USER_LOCALES } from './user-locales.ts'

/** Messages, from their views to the SMTP server or the outbox. */
export const MAIL_FEATURE: Feature = {
  migrations: { '0016-create-mail': createMail },
  tables: {
    [MAIL]: { dropsCache: false, restored: heldBack },
    [MAIL_PARTS]: { dropsCache: false, hasLargeRows: true },
    [USER_LOCALES]: { dropsCache: false },
  },
  register(add, container) {
    container.value(BuildContainer, container)
    add.addStep(USER_LOCALE_STEP, 'address')
    addJob(add, SEND_MAIL)
    addJob(add, CLEAR_MAIL)
  },
}
