import type { Feature } from '../feature.ts'
import { addJob } from '../jobs/known-jobs.ts'
import createTimetable from './migrations/0023-create-timetable.ts'
import { Timekeeper } from './timekeeper.ts'
import { PUBLISH_ON_TIME, TimedKinds, TimetableEntry } from './timetable.ts'

/** Publishes things at a time: by a job, or by the first request after it, whichever comes first. */
export const TIMETABLE_FEATURE: Feature = {
  entities: [TimetableEntry],
  migrations: { '0023-create-timetable': createTimetable },
  register(add, container) {
    const keeper = new Timekeeper(container)
    container.value(TimedKinds, new TimedKinds())
    addJob(add, PUBLISH_ON_TIME)
    add.addStep(
      {
        name: 'timetable',
        skippable: { unless: () => keeper.isBehind },
        run: (_, next) => (keeper.isBehind ? keeper.catchUp().then(next) : next()),
      },
      'address',
    )
  },
}
