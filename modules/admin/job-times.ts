import { __, formatDate, jobs } from 'flute-cms'

/** A worker may be restarting, or be started by cron every few minutes. */
const TOLERATED_DELAY = 5 * 60 * 1000

export const moment = (date: Date): string =>
  formatDate(date, { dateStyle: 'medium', timeStyle: 'short' })

/** What to tell an admin, if no worker has come for a job in good time. */
export async function overdueWarning(): Promise<string | undefined> {
  const since = await jobs().overdueSince()
  if (!since || Date.now() - since.getTime() < TOLERATED_DELAY) return undefined
  return __('admin-jobs.overdue_help', { time: moment(since) })
}
