import { FluteError, messageOf } from '../../kernel/errors.ts'
import type { Names } from '../../kernel/names/names.ts'
import { Registry } from '../../kernel/names/registry.ts'
import { strayOption } from '../../kernel/nearest.ts'
import type { Registrar } from '../registrar.ts'
import { nextRun } from './cron.ts'
import type { Job } from './define-job.ts'

const NAME = /^[a-z][\w.:-]{0,189}$/i
/** The library also takes a date or a year, whose passing would one day stop the module. */
const RECURRING = /^(@\w+|([^\s:]+\s+){4,5}[^\s:]+)$/
const MEMBERS = ['name', 'title', 'schedule', 'attempts', 'timeLimit', 'run']
const MOST_ATTEMPTS = 100
const LONGEST_TIME = 24 * 60 * 60

/** A job of the running site, with its defaults filled in. */
export interface KnownJob extends Job<unknown> {
  title: string
  attempts: number
  timeLimit: number
  owner: string
}

/** The jobs of one build of the site. */
export class KnownJobs {
  readonly all: Registry<KnownJob>
  readonly knownSince = new Date()

  constructor(names: Names) {
    this.all = new Registry(names, 'job name')
  }

  add(job: Job<never>, owner: string): void {
    const { name, title = name, schedule, attempts = 5, timeLimit = 300 } = job
    const fault = (cause: string, hint?: string): FluteError =>
      new FluteError('E_JOB', `The job "${name}" ${cause}.`, { hint })
    if (typeof name !== 'string' || !NAME.test(name) || typeof job.run !== 'function')
      throw fault('needs a name like shop.remind, and a run function')
    const stray = strayOption(job, MEMBERS, `The job "${name}"`)
    if (stray) throw stray
    if (typeof title !== 'string') throw fault('must have text or a phrase key for its title')
    if (!Number.isInteger(attempts) || attempts < 1 || attempts > MOST_ATTEMPTS)
      throw fault(`must have 1 to ${MOST_ATTEMPTS} attempts, and has ${attempts}`)
    if (!(Number.isFinite(timeLimit) && timeLimit > 0 && timeLimit <= LONGEST_TIME))
      throw fault(`must have a time limit of up to ${LONGEST_TIME} seconds, and has ${timeLimit}`)
    // Checking Flute's own patterns would load the library at every start.
    const flaw = schedule !== undefined && owner !== 'flute' && flawOf(schedule)
    if (flaw)
      throw fault(
        `has the schedule "${schedule}", which ${flaw}`,
        "Write minute, hour, day, month and weekday: '0 9 * * *' is every day at nine.",
      )
    const run = job.run.bind(job) as KnownJob['run']
    this.all.add(name, { name, title, schedule, attempts, timeLimit, run, owner }, owner)
  }
}

function flawOf(schedule: string): string | undefined {
  if (!RECURRING.test(String(schedule).trim())) return 'is no cron pattern of five parts'
  try {
    return nextRun(schedule, 'UTC', new Date()) ? undefined : 'never comes'
  } catch (error) {
    return `is no cron pattern (${messageOf(error).replace(/^CronPattern: |\.$/g, '')})`
  }
}

export function addJob(add: Registrar, job: Job<never>): void {
  add.contribute(KnownJobs, (jobs, owner) => jobs.add(job, owner))
}
