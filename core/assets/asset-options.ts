/** Where a source finds what it names. */
export interface AssetPlaces {
  /** The `assets/` folders of the active theme and of its parents. */
  themes: string[]
  /** For a module's asset: the themes' folders for that module, then its own. */
  module?: string[]
  /** The folders of the themes and of the active modules, whose templates Tailwind reads. */
  packages: string[]
}

export interface AssetOptions extends AssetPlaces {
  development: boolean
  /** The site's folder. */
  root: string
}
