import { jobs, type QueuedJob, type ScheduledJob } from '../../../core/features/jobs/jobs.ts'
import { __ } from '../../../core/i18n/translator.ts'
import { type Command, JSON_OPTION } from '../../command.ts'
import { type OutputOptions, printList } from '../../output.ts'

const MOST = 1000

type Row = Partial<Omit<QueuedJob, 'state'> & ScheduledJob> & { title: string; state: string }

export default {
  name: 'job:list',
  description: 'List the jobs that are scheduled, that wait or run, and that have failed',
  options: JSON_OPTION,
  run: (options, invocation) =>
    invocation.inSite(async () => {
      const queued = {
        pending: await jobs().pending(1, MOST),
        failed: await jobs().failed(1, MOST),
      }
      const scheduled = (await jobs().scheduled()).map((job) => ({
        ...job,
        state: job.paused ? 'paused' : 'scheduled',
      }))
      const rows: Row[] = [...scheduled, ...queued.pending, ...queued.failed]
      printList(
        rows.map((row) => ({ ...row, title: __(row.title) })),
        options,
        {
          Id: ({ id }) => id?.toString(),
          Name: ({ name }) => name,
          State: ({ state }) => state,
          Attempts: ({ attempts }) => attempts?.toString(),
          Next: ({ dueAt, nextAt }) => (dueAt ?? nextAt)?.toISOString().replace(/\.\d+/, ''),
          'Schedule or error': ({ schedule, error }) => schedule ?? error?.replace(/\s+/g, ' '),
        },
      )
      for (const [kind, { total }] of Object.entries(queued))
        if (total > MOST) console.error(`Only ${MOST} of the ${total} ${kind} jobs are listed.`)
    }),
} satisfies Command<OutputOptions>
