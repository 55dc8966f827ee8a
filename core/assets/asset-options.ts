export interface AssetOptions {
  development: boolean
  /** The `assets/` folders of the active theme and of its parents. */
  themes: string[]
}
