import type { FilterQuery } from '../../database/orm.ts'
import { strayOption } from '../../kernel/nearest.ts'
import type { Resource } from '../records/resource.ts'
import { resourceOf } from '../records/resources.ts'
import { find, type SearchOptions } from './find.ts'
import { matching } from './matching.ts'
import type { SearchResults } from './results.ts'

/** The search of the site's pages and `searchable` records. A text may be as a visitor sent it. */
export class SiteSearch {
  /** What this visitor may see and has all the words, the best first. */
  async find(text: string, options: SearchOptions = {}): Promise<SearchResults> {
    const stray = strayOption(options, ['page', 'perPage', 'only'], 'find()')
    if (stray) throw stray
    return find(String(text ?? ''), options)
  }

  /**
   * A condition for a list of your own. It also matches inside words, and lets drafts through.
   * @example published(PRODUCTS).find(await siteSearch().where(PRODUCTS, 'cafe'))
   */
  async where<T extends object>(
    resource: string | Resource<T>,
    text: string,
  ): Promise<FilterQuery<T>> {
    return (await matching(resourceOf(resource), String(text ?? ''))) as FilterQuery<T>
  }
}

/**
 * The site's search.
 * @example const results = await siteSearch().find(request().get('q', ''), { page: request().get('page') })
 */
export function siteSearch(): SiteSearch {
  return new SiteSearch()
}
