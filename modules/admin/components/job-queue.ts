import { __, Action, jobs, LiveComponent, Middleware, Prop, z } from 'flute-cms'
import { moment, overdueWarning } from '../job-times.ts'
import { scheduleInWords } from '../schedule-words.ts'

/** The jobs that have failed, that wait, and that are scheduled. */
@Middleware('can:admin.access,queue.manage')
export default class JobQueue extends LiveComponent {
  @Prop({ writable: true, url: 'failed' }) failedPage = 1
  @Prop({ writable: true, url: 'waiting' }) pendingPage = 1

  @Action(z.union([z.int(), z.literal('all')]))
  async retry(id: number | 'all'): Promise<void> {
    const count = await jobs().retry(id)
    if (count > 0) this.toast(__('admin-jobs.retried', { count }))
    else this.toast(__('admin-jobs.not_failed'), 'warning')
  }

  @Action(z.int())
  async remove(id: number): Promise<void> {
    if (await jobs().discard(id)) this.toast(__('admin.kit.deleted'))
    else this.toast(__('admin-jobs.not_deleted'), 'warning')
  }

  override async viewData(): Promise<object> {
    return {
      failed: await jobs().failed(this.failedPage),
      pending: await jobs().pending(this.pendingPage),
      scheduled: await jobs().scheduled(),
      overdue: await overdueWarning(),
      moment,
      scheduleInWords,
    }
  }
}
