/** Who sees a placement, and where. Every condition that is set must hold. */
export interface Visibility {
  /** With `guests`, those who have one of `roles` see it too. */
  audience?: 'guests' | 'users'
  /** Keys of roles, of which the visitor needs one. */
  roles?: string[]
  locales?: string[]
  /** Paths that go without it. `/blog/*` stands for every path under `/blog`. */
  except?: string[]
  /** This one is done with CSS, so the widget is still in the page. */
  hiddenOn?: 'small' | 'large'
}

/** The placement that stands for the page's own content, in the region `main`. */
export const CONTENT_BLOCK = '@content'

/** One widget on a page. It is kept as it is while its widget or its region is not there. */
export interface Placement {
  id: string
  widget: string
  settings: Record<string, unknown>
  /** Of the region's 12 columns. */
  width: number
  /** The widget's `version` when the settings were stored; 1 unless given. */
  version?: number
  visibility?: Visibility
  /** The id of the section that it stands in, which is in the same layout and region. */
  section?: string
  /** Its column there, from 0. One past the last counts as the last. */
  column?: number
  /** The id of a wider layout's placement that it stands above. Without that, it comes after them all. */
  before?: string
}
