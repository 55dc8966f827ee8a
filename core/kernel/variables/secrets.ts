import { unescape } from 'node:querystring'

const BLANK = '[Redacted]'
/** A shorter value turns up inside other words, so it is blanked only where it stands alone. */
const DISTINCT = 6
const SHORTEST = 4
const TOKEN_LENGTH = 16

const SECRET_NAME =
  /(KEY|SECRET|TOKEN|PASSWORD|PASSWD|PASSPHRASE|CREDENTIAL)S?(_|\d|$)|(^|_)(PASS|PIN|SALT|DSN|AUTH|PRIVATE|SIGNATURE|WEBHOOK)(_|$)|_PWD?$/i
/** As in `SHOP_NAME` and `TOKEN_LIFETIME`. */
const PLAIN_NAME =
  /(^|_)(NAME|TITLE|ENV|MODE|LEVEL|DRIVER|HOST|DOMAIN|PORT|REGION|LOCALE|LANGUAGE|CURRENCY|TZ|(TIME)?ZONE|VERSION|DIR|FOLDER|FILE|PATH|SOCK|FROM|EMAIL|TTL|LIFETIME|TIMEOUT|LENGTH|SIZE|LIMIT|ENABLED)$/i
const SWITCH = /^(true|false|yes|no|on|off|null|none|production|development|staging|test)$/i
const SMALL_NUMBER = /^-?\d{1,7}([.,]\d+)?$/
const WORDS = /^\p{L}\p{Ll}{0,13}([\s&,.'’!]+(\p{L}\p{Ll}{0,13}|\p{Lu}{2,4}))*[.!]?$/u
const ADDRESS = /^[a-z][\w+.-]*:\/\/(?:(?<user>[^:/?#@]*)(?::(?<password>.*))?@)?(?<rest>[^@]*)$/is
const API_TOKEN = /flute_pat_\w+/g
const PASSWORD_IN_TEXT = /(:\/\/[^\s/:@"]{0,200}:)[^\s/@"]{1,500}@/g

const saysSecret = (name: string): boolean => SECRET_NAME.test(name) && !PLAIN_NAME.test(name)
const isToken = (text: string): boolean => text.length >= TOKEN_LENGTH && /\d|[A-Z]/.test(text)

/** The values that no log, error page or dashboard may show. */
export class Secrets {
  /** The longest first, since one may hold another. */
  #forms: string[] = []
  readonly #short = new Map<string, RegExp>()

  add(secret: string): void {
    if (secret.length < SHORTEST || SWITCH.test(secret)) return
    if (secret.length < DISTINCT) {
      const escaped = secret.replace(/\W/g, '\\$&')
      if (!WORDS.test(secret)) this.#short.set(secret, new RegExp(`(?<!\\w)${escaped}(?!\\w)`, 'g'))
      return
    }
    const lines = secret.split('\n').filter((line) => line.length >= TOKEN_LENGTH)
    const forms = new Set([...this.#forms, ...formsOf(secret), ...lines])
    this.#forms = [...forms].sort((a, b) => b.length - a.length)
  }

  /** Takes what is plainly secret in a variable: all of it if its name says so, and an address's password. */
  addVariable(name: string, value: string): void {
    if (saysSecret(name)) this.add(value)
    const { password = '' } = ADDRESS.exec(value)?.groups ?? {}
    const parameters = value.includes('://') ? [...value.matchAll(/[?&]([\w-]+)=([^&#]+)/g)] : []
    const inQuery = parameters.flatMap(([, key, text]) => (saysSecret(key!) ? text! : []))
    for (const each of [password, ...inQuery].flatMap((text) => [text, unescape(text)]))
      if (each.length >= DISTINCT) this.add(each)
  }

  /** What a module reads is secret unless it is plainly harmless. */
  addRead(name: string, value: string): void {
    const address = ADDRESS.exec(value)?.groups
    if (address) {
      const [, ...pieces] = address.rest!.split(/[/?&=#]/)
      for (const piece of [address.user ?? '', ...pieces].filter(isToken)) this.add(piece)
    } else if (![SMALL_NUMBER, WORDS].some((kind) => kind.test(value)) && !PLAIN_NAME.test(name)) {
      if (value.length >= DISTINCT) this.add(value)
    }
  }

  blank(text: string): string {
    let rest = text.replace(API_TOKEN, BLANK)
    for (const form of [...this.#forms, ...this.#short.values()])
      rest = rest.replaceAll(form, BLANK)
    return rest.replace(PASSWORD_IN_TEXT, `$1${BLANK}@`)
  }

  /** Blanks a log's line value by value, so that it stays JSON whatever the secrets are. */
  blankEntry(line: string): string {
    if (this.blank(line) === line) return line
    const entry = JSON.parse(line)
    const { level, time } = entry
    return `${JSON.stringify({ ...(this.#blankData(entry) as object), level, time })}\n`
  }

  #blankData(data: unknown): unknown {
    if (typeof data === 'string') return this.blank(data)
    if (typeof data === 'number') return this.blank(String(data)) === BLANK ? BLANK : data
    if (Array.isArray(data)) return data.map((item) => this.#blankData(item))
    if (!data || typeof data !== 'object') return data
    // A weak password may well be the name of a field.
    const keyOf = (key: string): string => (WORDS.test(key) ? key : this.blank(key))
    return Object.fromEntries(
      Object.entries(data).map(([key, value]) => [keyOf(key), this.#blankData(value)]),
    )
  }
}

/** How a value looks inside an address, and inside JSON, which a log's line may quote once more. */
function formsOf(secret: string): string[] {
  const inJson = (text: string): string => JSON.stringify(text).slice(1, -1)
  const whole = Buffer.from(secret).toString()
  const encoded = [
    encodeURIComponent(whole),
    encodeURI(whole),
    String(new URLSearchParams({ '': whole })).slice(1),
  ]
  const inLowerCase = encoded.map((each) => each.replace(/%../g, (code) => code.toLowerCase()))
  return [secret, inJson(secret), inJson(inJson(secret)), ...encoded, ...inLowerCase]
}
