import { Boundary, withGuarded } from '../../../kernel/boundary/boundary.ts'
import { FluteError } from '../../../kernel/errors.ts'
import { didYouMean } from '../../../kernel/nearest.ts'
import { assertSchema } from '../../../fields/field-schema.ts'
import type { Feature } from '../../feature.ts'
import { defineJob } from '../../jobs/define-job.ts'
import { addJob } from '../../jobs/known-jobs.ts'
import type { Resource } from '../resource.ts'
import { addTrait } from '../traits.ts'
import { filtersOf } from './filter-definitions.ts'
import createListTasks from './migrations/0027-create-list-tasks.ts'
import { canSortBy } from './sorting.ts'
import { deleteTasksBefore, TASK_ROWS, TASKS } from './task-store.ts'

const TASKS_KEPT = 7 * 24 * 60 * 60 * 1000

const CLEAR_TASKS = defineJob({
  name: 'flute.clear-list-tasks',
  title: 'flute-lists.clear',
  schedule: '35 3 * * *',
  run: () => deleteTasksBefore(Date.now() - TASKS_KEPT),
})

function assertOptions(resource: Resource): void {
  const { name, columns, fields, actions = {} } = resource
  const fault = (subject: string, cause: string, hint?: string): FluteError =>
    new FluteError('E_RESOURCE', `The ${subject} of "${name}" ${cause}.`, { hint })
  for (const [column, { sortBy }] of Object.entries(columns))
    if (sortBy && !canSortBy(resource, column))
      throw fault(`column "${column}"`, `sorts by "${sortBy}", which its entity does not have`)
  for (const [key, action] of Object.entries(actions)) {
    if (action === false) continue
    if (!action.label || typeof action.run !== 'function')
      throw fault(`action "${key}"`, 'needs a label and run()')
    assertSchema(action.fields ?? {}, `the action "${key}" of "${name}"`)
  }
  // Fields that a function gives may depend on the request.
  if (typeof fields === 'function') return
  filtersOf(resource)
  const key = typeof resource.import === 'object' && resource.import.key
  if (key && !Object.hasOwn(fields, key))
    throw fault(
      'import',
      `has the key "${key}", which is none of its fields`,
      didYouMean(key, Object.keys(fields)),
    )
}

function guardedOptions({ name, filters, actions }: Resource, owner: string): Partial<Resource> {
  const guarded = <Part extends object>(
    part: Part,
    subject: string,
    callbacks: (keyof Part & string)[],
  ): Part =>
    withGuarded(part, callbacks, (callback, called) => {
      const boundary = new Boundary(subject, owner, `in the resource "${name}"`)
      return boundary[called === 'refuses' ? 'immediate' : 'waiting'](callback.bind(part))
    })
  return {
    ...(filters && {
      filters: filters.map((each) =>
        typeof each === 'string' ? each : guarded(each, `The filter "${each.name}"`, ['where']),
      ),
    }),
    ...(typeof actions === 'object' && {
      actions: Object.fromEntries(
        Object.entries(actions).map(([key, each]) => [
          key,
          each && guarded(each, `The action "${key}"`, ['refuses', 'run']),
        ]),
      ),
    }),
  }
}

/** What a list of records offers besides its pages: filters, actions, export and import. */
export const LISTS_FEATURE: Feature = {
  migrations: { '0027-create-list-tasks': createListTasks },
  tables: {
    [TASKS]: { backedUp: false, dropsCache: false },
    [TASK_ROWS]: { backedUp: false, dropsCache: false },
  },
  register(add) {
    addJob(add, CLEAR_TASKS)
    addTrait(add, {
      define(resource, owner) {
        assertOptions(resource)
        if (!resource.filters && !resource.actions) return resource
        return { ...resource, ...guardedOptions(resource, owner) }
      },
    })
  },
}
