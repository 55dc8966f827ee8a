/** The two addresses of a video or a map. Both are built on the service's own host, never on the one pasted. */
export interface Addresses {
  /** For the `iframe`. */
  frame: string
  /** For a visitor with no script. */
  page: string
}

export interface Service {
  /** Names its phrase. */
  key: string
  kind: 'video' | 'map'
  /** Without `www.` or `m.`. */
  hosts: RegExp
  read(address: URL): Addresses | undefined
}

type Query = Record<string, string | number | null | undefined>

/** An address with those of the parameters that have a value. */
export function withQuery(base: string, query: Query): string {
  const given = Object.entries(query).flatMap(([name, value]) =>
    value ? [[name, String(value)]] : [],
  )
  return given.length > 0 ? `${base}?${new URLSearchParams(given)}` : base
}
