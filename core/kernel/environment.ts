import { randomBytes } from 'node:crypto'
import type { IncomingMessage } from 'node:http'
import type ProxyAddress from 'proxy-addr'
import { FluteError } from './errors.ts'
import { isFile } from './files.ts'
import { onDemand } from './on-demand.ts'
import type { SitePaths } from './paths.ts'
import { readText } from './text-file.ts'
import type { SiteVariables, Variables } from './variables/site-variables.ts'
import { writeWhole } from './write-whole.js'

const proxyAddress = onDemand<typeof ProxyAddress>('proxy-addr')

export type { Variables }

/** The variables that a running site cannot take up anew. */
export const READ_AT_START =
  /^(HOST|PORT|NODE_ENV|APP_(URL|KEY|PREVIOUS_KEYS)|FLUTE_CACHE|TRUSTED_PROXIES|DATABASE_(URL|POOL_SIZE)|(REDIS|MAIL)_URL|S3_(URL|REGION|\w+_KEY)|PGSSL\w+)$/

/** The settings that differ between machines: the process's variables, then those in `.env`. */
export class Environment {
  readonly variables: Variables
  readonly development: boolean
  readonly host: string
  readonly port: number
  /** `APP_URL`, when it is set. */
  readonly url?: URL
  readonly key: string
  /** Whether pages and fragments are cached. */
  readonly caching: boolean
  /** Keys that are still read, and no longer signed with. */
  readonly previousKeys: string[]
  readonly #trusts?: (address: string, hop: number) => boolean

  constructor(paths: SitePaths, { all, secrets }: SiteVariables) {
    this.variables = all
    const { NODE_ENV, HOST, PORT = '3000', APP_URL, APP_KEY, FLUTE_CACHE = 'on' } = this.variables
    this.development = NODE_ENV === 'development'
    if (!['on', 'off'].includes(FLUTE_CACHE))
      throw invalid(`FLUTE_CACHE must be on or off, and is "${FLUTE_CACHE}".`)
    this.caching = FLUTE_CACHE === 'on'
    this.host = HOST ?? '127.0.0.1'
    this.port = parsePort(PORT)
    this.url = APP_URL === undefined ? undefined : parseUrl(APP_URL)
    this.key = APP_KEY ?? storedKey(paths.storage('app.key'))
    if (this.key.length < 16) throw invalid('APP_KEY must have at least 16 characters.')
    this.previousKeys = listOf(this.variables.APP_PREVIOUS_KEYS)
    for (const key of [this.key, ...this.previousKeys]) secrets.add(key)
    const proxies = listOf(this.variables.TRUSTED_PROXIES)
    try {
      this.#trusts = proxies.length > 0 ? proxyAddress().compile(proxies) : undefined
    } catch {
      throw invalid(
        `TRUSTED_PROXIES must list addresses or ranges, such as 127.0.0.1,10.0.0.0/8, and is "${proxies}".`,
      )
    }
  }

  /** A visitor's address. `X-Forwarded-For` counts only as far back as it was written by trusted proxies. */
  addressOf(request: IncomingMessage): string {
    return (
      (this.#trusts ? proxyAddress()(request, this.#trusts) : request.socket.remoteAddress) ?? ''
    )
  }
}

const listOf = (text = ''): string[] =>
  text
    .split(',')
    .map((each) => each.trim())
    .filter(Boolean)

const invalid = (message: string): FluteError => new FluteError('E_SETTING', message)

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text)
  throw invalid(`PORT must be a number from 0 to 65535, and is "${text}".`)
}

function parseUrl(text: string): URL {
  if (/^https?:\/\/[^?#]+$/i.test(text) && URL.canParse(text)) return new URL(text)
  throw invalid(`APP_URL must be an address such as https://example.com, and is "${text}".`)
}

function storedKey(file: string): string {
  // Two processes that start together agree on one key.
  if (!isFile(file))
    writeWhole(file, randomBytes(32).toString('base64url'), { mode: 0o600, replace: false })
  return readText(file).trim()
}
