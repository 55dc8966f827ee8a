import { Paginator } from '../../database/paginator.ts'
import type { Markup } from '../../views/markup.ts'

/** One page or record that a search has found. */
export interface SearchResult {
  /** The name of its resource, or `flute.page`. */
  resource: string
  /** What its resource is called, in the visitor's language. */
  kind: string
  record: object
  url: string
  title: string
  /** The title, with `<mark>` around what matches. So it is in `excerpt`. */
  markedTitle: Markup
  excerpt: Markup
}

/** One page of results, the best first. */
export class SearchResults extends Paginator<SearchResult> {
  /** Whether there are more than `total`. Counting stops some way past the page that was asked for. */
  hasMore = false
  /** False while the index is being brought up to date, when some results may be missing. */
  isComplete = true
}
