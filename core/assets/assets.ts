import type { Incidents } from '../kernel/incidents.ts'
import { shortPath } from '../kernel/problem.ts'
import type { SiteUrl } from '../kernel/site-url.ts'
import type { AssetFinder } from './asset-finder.ts'
import type { AssetPlaces } from './asset-options.ts'
import type { AssetRequest, AssetStore, BuiltAsset, Recipe } from './asset-store.ts'

export type ServedAsset = BuiltAsset & { url: string }

type Wanted = Omit<AssetRequest, keyof AssetPlaces>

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
    return this.#serve(`${width} ${source}`, { source, width })
  }

  serveMade(source: string, recipe: Recipe): Promise<ServedAsset> {
    return this.#serve(`made ${source}`, { source, recipe })
  }

  #serve(key: string, wanted: Wanted): Promise<ServedAsset> {
    const served = this.#served.get(key) ?? this.#build(wanted)
    if (!this.#services.development) this.#served.set(key, served)
    return served
  }

  async #build({ source, ...how }: Wanted): Promise<ServedAsset> {
    const { store, siteUrl, incidents } = this.#services
    const built = await store.build({ source, ...this.finder.placesFor(source), ...how })
    if (built.fault) incidents.report(`The asset ${shortPath(source)}`, built.fault)
    return { ...built, url: siteUrl.to(`assets/${built.name}`) }
  }
}
