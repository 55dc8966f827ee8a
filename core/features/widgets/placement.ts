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
}
