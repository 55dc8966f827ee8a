import { type Addresses, type Service, withQuery } from './service.ts'

const DEGREES = String.raw`(-?\d{1,3}(?:\.\d+)?)`
const POINT = new RegExp(`^${DEGREES},${DEGREES}$`)
const STREET_ZOOM = 16

const numbersIn = (pattern: RegExp, text: string | null): number[] =>
  pattern
    .exec(text ?? '')
    ?.slice(1)
    .map(Number) ?? []

const OSM = 'https://www.openstreetmap.org'
const OSM_VIEW = new RegExp(String.raw`map=(\d\d?)(?:\.\d+)?/${DEGREES}/${DEGREES}`)
const OSM_BOX = new RegExp(`^${DEGREES},${DEGREES},${DEGREES},${DEGREES}$`)

/** The edges of what a frame of about 750 by 375 pixels shows, since OpenStreetMap's takes no zoom. */
function boxAround(latitude: number, longitude: number, zoom: number): number[] {
  const wide = Math.min(180, 360 / 2 ** zoom) * 1.4
  const high = (wide / 2) * Math.cos((latitude * Math.PI) / 180)
  const edges = [longitude - wide, latitude - high, longitude + wide, latitude + high]
  return edges.map((edge) => Number(edge.toFixed(5)))
}

const OPENSTREETMAP: Service = {
  key: 'osm',
  kind: 'map',
  hosts: /^(openstreetmap|osm)\.org$/,
  read({ searchParams: query, hash }) {
    const pin = numbersIn(POINT, query.get('marker') ?? `${query.get('mlat')},${query.get('mlon')}`)
    const [zoom = STREET_ZOOM, latitude = pin[0], longitude = pin[1]] = numbersIn(OSM_VIEW, hash)
    const givenBox = numbersIn(OSM_BOX, query.get('bbox')).join()
    if (!givenBox && latitude === undefined) return undefined
    const bbox = givenBox || boxAround(latitude!, longitude!, zoom).join()
    const layer = query.get('layer') ?? 'mapnik'
    const [mlat, mlon] = pin.map(String)
    const view = givenBox ? '' : `#map=${zoom}/${latitude}/${longitude}`
    return {
      frame: withQuery(`${OSM}/export/embed.html`, { bbox, layer, marker: pin.join() }),
      page: withQuery(`${OSM}/`, { bbox: givenBox, mlat, mlon }) + view,
    }
  },
}

const GOOGLE = 'https://www.google.com/maps'
const GOOGLE_VIEW = new RegExp(String.raw`/@${DEGREES},${DEGREES}(?:,(\d+)(?:\.\d+)?z)?`)
/** Google packs values as `!3d<latitude>`. A place's address and an embed code number them differently. */
const GOOGLE_PIN = new RegExp(`!3d${DEGREES}!4d${DEGREES}`)
const GOOGLE_CODE_CENTRE = new RegExp(`!2d${DEGREES}!3d${DEGREES}`)
const GOOGLE_CODE_PANORAMA = new RegExp(`!2m2!1d${DEGREES}!2d${DEGREES}`)
const GOOGLE_CODE_PLACE = /!1s0x[\da-f]+:(0x[\da-f]{2,16})!/

const googleSearch = (query: string | null): string =>
  query ? withQuery(`${GOOGLE}/search/`, { api: 1, query }) : GOOGLE

/** Such an address works only in a frame, so the link is made from the place that it names. */
function googleCode({ pathname, search, searchParams: query }: URL): Addresses | undefined {
  const packed = query.get('pb') ?? ''
  if (!packed && !query.has('key')) return undefined
  const place = GOOGLE_CODE_PLACE.exec(packed)?.[1]
  const centre = numbersIn(GOOGLE_CODE_CENTRE, packed).reverse().join()
  const point = centre || numbersIn(GOOGLE_CODE_PANORAMA, packed).join()
  return {
    frame: `https://www.google.com${pathname}${search}`,
    page: place
      ? `${GOOGLE}?cid=${BigInt(place)}`
      : googleSearch(point || (query.get('q') ?? query.get('center') ?? query.get('destination'))),
  }
}

function googlePlace({ pathname, searchParams: query }: URL): Addresses | undefined {
  const [latitude, longitude, zoomInPath] = numbersIn(GOOGLE_VIEW, pathname)
  const ll =
    latitude === undefined ? (query.get('ll') ?? query.get('center')) : `${latitude},${longitude}`
  const nameInPath = /^\/maps\/(?:place|search)\/(?!@|data=)([^/]+)/.exec(pathname)?.[1] ?? ''
  const name = new URLSearchParams(`name=${nameInPath.replaceAll('&', '%26')}`).get('name')
  const q = numbersIn(GOOGLE_PIN, pathname).join() || name || (query.get('q') ?? query.get('query'))
  const cid = query.get('cid')
  if (!q && !ll && !cid) return undefined
  const view = { q, cid, ll, z: zoomInPath || query.get('z') }
  const hasPath = Boolean(nameInPath) || latitude !== undefined
  return {
    frame: withQuery(GOOGLE, { ...view, output: 'embed' }),
    page: hasPath ? `https://www.google.com${pathname}` : withQuery(GOOGLE, view),
  }
}

const GOOGLE_MAPS: Service = {
  key: 'google',
  kind: 'map',
  hosts: /^(maps\.)?google\.(com|(com?\.)?[a-z]{2})$/,
  read(address) {
    const { hostname, pathname, searchParams } = address
    if (!hostname.startsWith('maps.') && !/^\/maps(\/|$)/.test(pathname)) return undefined
    if (/^\/maps\/embed(\/v1\/\w+)?\/?$/.test(pathname)) return googleCode(address)
    // The frame would show the area of a route, and no route.
    if (pathname.startsWith('/maps/dir/')) return undefined
    const mid = pathname.startsWith('/maps/d/') && searchParams.get('mid')
    if (!mid) return googlePlace(address)
    return {
      frame: withQuery(`${GOOGLE}/d/embed`, { mid }),
      page: withQuery(`${GOOGLE}/d/viewer`, { mid }),
    }
  },
}

const YANDEX_MAP = /^\/(maps|map-widget\/v1|services\/constructor)(\/|$)/
/** A short link, or an organisation. The frame takes both as they are. */
const YANDEX_PLACE = /\/(-\/[\w~-]+|org\/(?:[^/]+\/)?\d+)/
const YANDEX_VIEWS = ['ll', 'pt', 'um', 'text', 'rtext', 'oid', 'ouri', 'whatshere[point]']

const YANDEX_MAPS: Service = {
  key: 'yandex',
  kind: 'map',
  hosts: /^((api-)?maps\.)?yandex\.(com|(com\.)?[a-z]{2})$/,
  read({ hostname, pathname, searchParams }) {
    if (!hostname.startsWith('maps.') && !YANDEX_MAP.test(pathname)) return undefined
    const place = YANDEX_PLACE.exec(pathname)?.[1] ?? ''
    if (!place && !YANDEX_VIEWS.some((name) => searchParams.get(name))) return undefined
    const query = Object.fromEntries(searchParams)
    // The page of a house is centred on it, and the frame needs telling to mark it.
    if (pathname.includes('/house/') && query.ll) query.pt ??= query.ll
    return {
      frame: withQuery(`https://yandex.ru/map-widget/v1/${place}`, query),
      page: withQuery(`https://yandex.ru/maps/${place}`, query),
    }
  },
}

export const MAPS = [OPENSTREETMAP, GOOGLE_MAPS, YANDEX_MAPS]
