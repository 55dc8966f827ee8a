import type { SiteUrl } from '../kernel/site-url.ts'
import type { AssetFinder } from './asset-finder.ts'
import type { AssetStore } from './asset-store.ts'

/** The assets of one build of the site. */
export class Assets {
  /** What providers have asked to have on every page, and who asked. */
  readonly siteWide: { file: string; owner: string }[] = []
  readonly #urls = new Map<string, Promise<string>>()
  readonly #files = new Map<string, string>()
  readonly #store: AssetStore
  readonly #siteUrl: SiteUrl
  readonly #development: boolean

  constructor(
    readonly finder: AssetFinder,
    store: AssetStore,
    siteUrl: SiteUrl,
    development: boolean,
  ) {
    this.#store = store
    this.#siteUrl = siteUrl
    this.#development = development
  }

  find(reference: string): string {
    const file = this.#files.get(reference) ?? this.finder.find(reference)
    if (!this.#development) this.#files.set(reference, file)
    return file
  }

  urlOf(file: string): Promise<string> {
    const known = this.#urls.get(file)
    if (known) return known
    const url = this.#store
      .build(file, this.finder.themeFolders)
      .then((name) => this.#siteUrl.to(`assets/${name}`))
    if (!this.#development) {
      this.#urls.set(file, url)
      url.catch(() => this.#urls.delete(file))
    }
    return url
  }
}
