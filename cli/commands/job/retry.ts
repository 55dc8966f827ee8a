import { jobs } from '../../../core/features/jobs/jobs.ts'
import { FluteError } from '../../../core/kernel/errors.ts'
import type { Command } from '../../command.ts'
import { count } from '../../output.ts'

export default {
  name: 'job:retry',
  description: 'Put a failed job back into the queue, with all of its attempts',
  arguments: { '<id>': "The job's id, or all" },
  async run({ id }, invocation) {
    const hint = `"${invocation.spell('job:list')}" shows the ids.`
    if (!/^(all|\d+)$/.test(id))
      throw new FluteError('E_USAGE', `"${id}" is neither a job's id nor "all".`, { hint })
    const amount = await invocation.inSite(() => jobs().retry(id === 'all' ? id : Number(id)))
    if (amount > 0) console.log(`Put ${count(amount, 'job')} back into the queue.`)
    else if (id === 'all') console.log('No job has failed.')
    else throw new FluteError('E_JOB', `There is no failed job ${id}.`, { hint })
  },
} satisfies Command<{ id: string }>
