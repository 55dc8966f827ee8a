import { Database } from '../../core/database/database.ts'
import { SearchIndex } from '../../core/features/search/index/search-index.ts'
import { ENTRIES } from '../../core/features/search/index/tables.ts'
import { inject } from '../../core/kernel/container.ts'
import { FluteError } from '../../core/kernel/errors.ts'
import type { Command } from '../command.ts'

export default {
  name: 'search:rebuild',
  description: 'Index every page and searchable record anew. The site may be running',
  run: (_, invocation) =>
    invocation.inSite(async () => {
      const index = inject(SearchIndex)
      await index.review(true)
      if (!(await index.work(Infinity)))
        throw new FluteError('E_SEARCH', 'Some records could not be indexed.', {
          hint: 'The log says which, and why.',
        })
      const counted = await inject(Database).knex(ENTRIES).count({ total: '*' }).first()
      console.log(`Records in the search index: ${counted!.total}.`)
    }),
} satisfies Command
