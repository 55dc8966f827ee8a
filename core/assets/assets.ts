import type { Incidents } from '../kernel/incidents.ts'
import { shortPath } from '../kernel/problem.ts'
import type { SiteUrl } from '../kernel/site-url.ts'
import type { AssetFinder } from './asset-finder.ts'
import type { AssetStore, BuiltAsset } from './asset-store.ts'

export type ServedAsset = BuiltAsset & { url: string }

interface AssetServices {
  store: AssetStore
  siteUrl: SiteUrl
  incidents: Incidents
  development: boolean
}

/** The assets of one build of the site. */
export class Assets {
  /** What providers and themes have asked to have on every page, and who asked. */
  readonly siteWide: { locate(): string; owner: string }[] = []
  readonly siteWideMeta = new Map<string, string>()
  /** The theme's settings, as CSS. */
  customProperties = ''
  readonly #served = new Map<string, Promise<ServedAsset>>()
  readonly #files = new Map<string, string>()
  readonly #services: AssetServices

  constructor(
    readonly finder: AssetFinder,
    services: AssetServices,
  ) {
    this.#services = services
  }

  find(reference: string): string {
    const file = this.#files.get(reference) ?? this.finder.find(reference)
    if (!this.#services.development) this.#files.set(reference, file)
    return file
  }

  /** @param width Converts an image, to no more than this width. */
  serve(source: string, width?: number): Promise<ServedAsset> {
    const key = `${width} ${source}`
    const served = this.#served.get(key) ?? this.#build(source, width)
    if (!this.#services.development) this.#served.set(key, served)
    return served
  }

  async #build(source: string, width?: number): Promise<ServedAsset> {
    const { store, siteUrl, incidents } = this.#services
    const built = await store.build({ source, themes: this.finder.themeFolders, width })
    if (built.fault) incidents.report(`The asset ${shortPath(source)}`, built.fault)
    return { ...built, url: siteUrl.to(`assets/${built.name}`) }
  }
}
