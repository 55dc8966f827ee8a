/** For each source, what it was indexed as, and the tables that its text comes from. */
export const SOURCES = 'flute_search_sources'
/** The records that must be read again. */
export const QUEUE = 'flute_search_queue'
/** One narrow row for each record. The two tables below share its id. */
export const ENTRIES = 'flute_search_entries'
export const TEXTS = 'flute_search_texts'
export const TERMS = 'flute_search_terms'

/** In the queue, in place of a list of ids. */
export const ALL_RECORDS = 'all'
export const NEW_RECORDS = 'new'

export interface SourceRow {
  name: string
  signature: string
  own_table: string
  key_column: string
  /** A list, as JSON. */
  other_tables: string
}
