import { unescape } from 'node:querystring'
import type { Variables } from '../../kernel/environment.ts'
import { FluteError } from '../../kernel/errors.ts'
import { didYouMean } from '../../kernel/nearest.ts'

export interface Host {
  /** A name, an IP address, or the path of a Unix socket. */
  name: string
  port?: number
}

/** What `DATABASE_URL` says of a server. */
export interface ServerAddress {
  /** With no password. */
  label: string
  hosts: Host[]
  user: string
  password: string
  database: string
  /** By libpq's names. */
  parameters: Record<string, string | undefined>
  warnings: string[]
  /** Where Flute 0.1 connected, if it ignored parameters that may lead elsewhere. */
  former?: { address: ServerAddress; ignored: string[] }
}

export type ServerKind = 'postgresql' | 'mariadb'

type Parts = Record<string, string | undefined>

const SCHEMES: Record<string, ServerKind> = {
  postgres: 'postgresql',
  postgresql: 'postgresql',
  mariadb: 'mariadb',
  mysql: 'mariadb',
}

const COMMON = `host port user password dbname connect_timeout
  ssl sslmode sslrootcert sslcert sslkey sslpassword sslcrl`
const KNOWN: Record<ServerKind, string[]> = {
  postgresql: `${COMMON} options search_path application_name fallback_application_name
    channel_binding target_session_attrs`.split(/\s+/),
  mariadb: COMMON.split(/\s+/),
}

/** Other clients' names, in lower case and with no `-` or `_`. */
const ALIASES: Record<ServerKind, Record<string, string>> = {
  postgresql: { requiressl: 'ssl', currentschema: 'search_path' },
  mariadb: {
    sslmode: 'sslmode',
    sslca: 'sslrootcert',
    sslcert: 'sslcert',
    sslkey: 'sslkey',
    usessl: 'ssl',
    sslaccept: 'ssl',
    socket: 'host',
    socketpath: 'host',
    unixsocket: 'host',
  },
}

/** These can change which tables a connection finds, or whether it is made. */
const PLACING = ['host', 'port', 'user', 'password', 'dbname', 'options', 'search_path']

const NUMBERS: Record<string, RegExp> = { port: /^[\d,]*$/, connect_timeout: /^(-?\d+)?$/ }

/** These ask for what Flute does anyway. */
const SAYS_NOTHING = /^((charset|client_encoding)=utf-?8(mb4)?|gssencmode=disable|keepalives=1)$/i

// A URL parser takes no list of hosts, and no address without one.
const ADDRESS =
  /^(?<scheme>\w+):\/\/(?:(?<user>[^:/?#]*)(?::(?<password>[^/?#]*))?@)?(?<hosts>[^/?#@]*)(?:\/(?<database>[^?#]*))?(?:\?(?<query>[^#]*))?(?:#[^@]*)?$/
const HOST_AND_PORT = /^(?:\[([^\]]+)\]|([^:]*))(?::(.*))?$/

/** The value is not quoted, because it may hold a password. */
const malformed = (): FluteError =>
  new FluteError(
    'E_SETTING',
    'DATABASE_URL must be like postgresql://user:password@host/name, mariadb://user:password@host/name or sqlite:path.',
    { hint: 'In a password, write characters such as # / ? % as percent escapes.' },
  )

function decode(text = ''): string {
  try {
    return decodeURIComponent(text)
  } catch {
    throw malformed()
  }
}

/** Reads an address as libpq does: a parameter wins over the part that it names, and `+` is no space. */
export function readAddress(url: string, variables: Variables): [ServerKind, ServerAddress] {
  const parts = ADDRESS.exec(url.trim())?.groups ?? {}
  const scheme = parts.scheme?.toLowerCase() ?? ''
  if (!Object.hasOwn(SCHEMES, scheme)) throw malformed()
  const kind = SCHEMES[scheme]!
  const { parameters, warnings, spellings } = readQuery(kind, parts.query ?? '')
  if (kind === 'postgresql') {
    parameters.sslmode ??= parameters.ssl ?? variables.PGSSLMODE
    for (const file of ['sslrootcert', 'sslcert', 'sslkey'])
      parameters[file] ??= variables[`PG${file.toUpperCase()}`]
  }
  const address = { ...addressOf(kind, parts, parameters), warnings }
  const ignored = PLACING.filter((name) => parameters[name])
  if (ignored.length === 0 || !workedWithoutQuery(parts, parameters)) return [kind, address]
  const kept = Object.entries(parameters).filter(([name]) => !ignored.includes(name))
  const former = addressOf(kind, parts, Object.fromEntries(kept))
  former.password ||= address.password
  return [
    kind,
    { ...address, former: { address: former, ignored: ignored.map((name) => spellings[name]!) } },
  ]
}

/** Flute 0.1 needed one host, the user and the database before the `?`. */
function workedWithoutQuery(
  { hosts = '', user, database }: Parts,
  parameters: ServerAddress['parameters'],
): boolean {
  const hasOneHost = Boolean(URL.parse(`db://${hosts}`)?.hostname) && !/[,%]/.test(hosts)
  return hasOneHost && Boolean(database) && Boolean(user || !parameters.user)
}

function addressOf(
  kind: ServerKind,
  parts: Parts,
  parameters: ServerAddress['parameters'],
): ServerAddress {
  const user = parameters.user ?? decode(parts.user)
  const database =
    parameters.dbname ?? (decode(parts.database) || (kind === 'postgresql' ? user : ''))
  if (!database) throw malformed()
  const hosts = readHosts(parts.hosts!, parameters)
  const password = parameters.password ?? decode(parts.password)
  const label = `${parts.scheme!.toLowerCase()}://${hosts.map(labelOf).join(',')}/${database}`
  return { label, hosts, user, password, database, parameters, warnings: [] }
}

interface Query extends Pick<ServerAddress, 'parameters' | 'warnings'> {
  /** The name under which each parameter was written. */
  spellings: Record<string, string>
}

function readQuery(kind: ServerKind, query: string): Query {
  const { parameters, warnings, spellings }: Query = { parameters: {}, warnings: [], spellings: {} }
  for (const pair of query.split('&').filter((each) => each && !SAYS_NOTHING.test(each))) {
    const [written, ...pieces] = pair.split('=').map((each) => unescape(each)) as [
      string,
      ...string[],
    ]
    const value = pieces.join('=')
    const plain = written.toLowerCase().replace(/[-_]/g, '')
    const name = Object.hasOwn(ALIASES[kind], plain) ? ALIASES[kind][plain]! : written
    if (!KNOWN[kind].includes(name)) {
      const advice = didYouMean(written, KNOWN[kind]) ?? ''
      warnings.push(
        `DATABASE_URL has the parameter "${written}", which Flute does not know and ignores. ${advice}`.trim(),
      )
    } else if (NUMBERS[name]?.test(value) === false) {
      warnings.push(`The ${name} of DATABASE_URL must be a whole number, so "${value}" is ignored.`)
    } else {
      parameters[name] = value || undefined
      spellings[name] = written
    }
  }
  // To MySQL's clients, whose spelling this is, it means encryption with no check of the host.
  if (spellings.sslmode === 'ssl-mode' && /^required$/i.test(parameters.sslmode ?? ''))
    parameters.sslmode = parameters.sslrootcert ? 'verify-ca' : 'no-verify'
  return { parameters, warnings, spellings }
}

function readHosts(list: string, { host, port }: ServerAddress['parameters']): Host[] {
  const written = list.split(',').map((each) => HOST_AND_PORT.exec(each)!)
  const names = host?.split(',') ?? written.map(([, ipv6, name]) => decode(ipv6 ?? name))
  const ports = port?.split(',') ?? written.map((match) => match[3])
  return names.map((name, index) => {
    const number = ports[ports.length === 1 ? 0 : index]
    const isPort = !number || (/^\d+$/.test(number) && Number(number) <= 65535)
    if (!name || !isPort) throw malformed()
    return { name, port: Number(number) || undefined }
  })
}

const labelOf = ({ name, port }: Host): string =>
  (name.includes(':') ? `[${name}]` : name) + (port ? `:${port}` : '')

export const isSocket = ({ name }: Host): boolean => name.startsWith('/')
