import { Hooks } from '../../components/hooks/hooks.ts'
import { createFullText } from '../../database/searching/full-text.ts'
import { inject } from '../../kernel/container.ts'
import type { Feature } from '../feature.ts'
import { Host } from '../host.ts'
import { defineJob } from '../jobs/define-job.ts'
import { addJob } from '../jobs/known-jobs.ts'
import { resources } from '../records/resources.ts'
import { addTrait } from '../records/traits.ts'
import { queueWritten } from './index/queue.ts'
import { INDEX_JOB, SearchIndex } from './index/search-index.ts'
import { ENTRIES, QUEUE, SOURCES, TERMS, TEXTS } from './index/tables.ts'
import { matchingInPanel } from './matching.ts'
import createSearchIndex from './migrations/0030-create-search-index.ts'
import { defineSearchable, searchableWarnings } from './sources/searchable.ts'

const DERIVED = { backedUp: false }

/** It finds what other programs have written, and builds the index of a site that nobody has searched yet. */
const REVIEW_JOB = defineJob({
  name: 'flute.review-search',
  title: 'flute-search.jobs.review',
  schedule: '40 3 * * *',
  async run(data, attempt) {
    await inject(SearchIndex).review()
    await INDEX_JOB.run(data, attempt)
  },
})

const hookedInto = (hook: string): string[] =>
  inject(Hooks)
    .entriesWith(hook, [])
    .map(({ name }) => name)

/** The index of pages and `searchable` records. The module `search` has its page and its widget. */
export const SEARCH_FEATURE: Feature = {
  migrations: { '0030-create-search-index': createSearchIndex },
  tables: {
    [SOURCES]: DERIVED,
    [QUEUE]: DERIVED,
    [ENTRIES]: DERIVED,
    [TEXTS]: DERIVED,
    [TERMS]: { ...DERIVED, remake: createFullText },
  },
  followWrites: queueWritten,
  register(add, container) {
    container.value(SearchIndex, new SearchIndex(container))
    addTrait(add, {
      define: defineSearchable,
      matching: (resource, text) =>
        resource.searchable ? matchingInPanel(resource, text) : undefined,
    })
    addJob(add, INDEX_JOB)
    addJob(add, REVIEW_JOB)
    add.listen('module.uninstalled', () =>
      inject(Host).run(() => inject(SearchIndex).forgetAbsent()),
    )
    add.addCheck({
      run: () =>
        [...resources().values()]
          .filter(({ searchable }) => searchable)
          .flatMap((resource) => searchableWarnings(resource, hookedInto(`${resource.name}.form`))),
    })
  },
}
