import { randomBytes } from 'node:crypto'
import { doNotCache } from '../../cache/reads.ts'
import { rep } from '../../database/repositories.ts'
import { transaction } from '../../database/transaction.ts'
import { TOKEN_PREFIX } from '../../http/steps/bearer.ts'
import { HttpError } from '../../http/http-error.ts'
import { validate, ValidationError } from '../../http/validation/validate.ts'
import { __ } from '../../i18n/translator.ts'
import { didYouMean, strayOption } from '../../kernel/nearest.ts'
import { logActivity } from '../activity/activity.ts'
import { auth, can, user as signedIn } from '../auth/auth.ts'
import type { User } from '../auth/entities.ts'
import { passwordStamp } from '../auth/session-user.ts'
import { permissions as declaredPermissions } from '../permissions.ts'
import { hashOf, TokenRow } from './token-row.ts'

const DAY = 24 * 60 * 60 * 1000
const USUAL_DAYS = 90
const MOST_TOKENS = 50
const RULES = {
  name: 'required|string|max-str-len:100',
  days: 'required|integer|min:1|max:3650',
}
const labels = { name: 'messages.name', days: 'flute-tokens.days' }

/** An API token, without its secret. */
export interface ApiToken {
  id: number
  name: string
  /** `*` stands for whatever its user has. */
  permissions: string[]
  createdAt: Date
  expiresAt: Date
  /** To the minute. */
  usedAt?: Date
}

export interface NewToken {
  name: string
  /** All that the user has now, unless given. */
  permissions?: string[]
  /** How long it works; 90 unless given. */
  days?: number
}

/** The API tokens of one user. Wrong input is thrown as a `ValidationError`. */
export class ApiTokens {
  readonly #user: User

  /** @internal */
  constructor(user: User) {
    this.#user = user
  }

  /** The newest first. One that has expired is listed for another 30 days. */
  async list(): Promise<ApiToken[]> {
    doNotCache('it lists API tokens')
    const rows = await rep(TokenRow).find(
      { userId: this.#user.id, stamp: passwordStamp(this.#user) },
      { orderBy: { id: 'desc' }, disableIdentityMap: true },
    )
    return rows.map(({ id, name, permissions, createdAt, expiresAt, usedAt }) => ({
      id,
      name,
      permissions,
      createdAt,
      expiresAt,
      usedAt: usedAt ?? undefined,
    }))
  }

  /** Gives the secret, which cannot be had again. A request that came with a token gets a 403. */
  async create(input: NewToken): Promise<string> {
    const stray = strayOption(input, ['name', 'permissions', 'days'], 'create()')
    if (stray) throw stray
    if (auth().token) throw new HttpError(403, __('flute-tokens.not_by_token'))
    const given = { name: input.name, days: input.days ?? USUAL_DAYS }
    await validate(RULES, { input: given, labels })
    const name = given.name.trim()
    const permissions = await this.#granted(input.permissions)
    const secret = TOKEN_PREFIX + randomBytes(32).toString('hex')
    const [userId, stamp, now] = [this.#user.id, passwordStamp(this.#user), new Date()]
    const expiresAt = new Date(now.getTime() + given.days * DAY)

    const store = async (): Promise<void> => {
      const rows = rep(TokenRow)
      if ((await rows.count({ userId, stamp, expiresAt: { $gt: now } })) >= MOST_TOKENS)
        throw new ValidationError({ name: __('flute-tokens.too_many', { most: MOST_TOKENS }) })
      const row = { userId, stamp, name, permissions, createdAt: now, expiresAt }
      await rows.insert({ ...row, hash: hashOf(secret) })
      await logActivity('tokens', permissions.length > 0 ? 'token.made' : 'token.made_bare', {
        name,
        email: this.#user.email,
        permissions: permissions.join(', '),
      })
    }
    await transaction(store, { lock: `flute.tokens:${userId}` })
    return secret
  }

  /** Says whether the user had such a token. */
  async revoke(id: number): Promise<boolean> {
    const token = (await this.list()).find((each) => each.id === id)
    if (!token || (await rep(TokenRow).nativeDelete({ id })) === 0) return false
    await logActivity('tokens', 'token.revoked', { name: token.name, email: this.#user.email })
    return true
  }

  async #granted(wanted?: string[]): Promise<string[]> {
    const held = (await this.#user.roles.loadItems()).flatMap((role) => role.permissions)
    const known = ['*', ...held, ...declaredPermissions().map(({ key }) => key)]
    const granted = [...new Set(wanted ?? held)]
    for (const name of granted) {
      const refuse = (phrase: string, hint = ''): Error =>
        new ValidationError({
          permissions:
            `${__(`flute-tokens.${phrase}`, { name, email: this.#user.email })} ${hint}`.trim(),
        })
      if (!known.includes(name)) throw refuse('unknown', didYouMean(String(name), known))
      if (!held.includes('*') && !held.includes(name)) throw refuse('not_held')
      if (signedIn() && !can(name)) throw refuse('not_yours')
    }
    return granted.includes('*') ? ['*'] : granted
  }
}

/**
 * The tokens with which programs call `api` routes as a user.
 * @example const secret = await apiTokens(user).create({ name: 'Deploy', permissions: ['blog.manage'] })
 */
export function apiTokens(user: User): ApiTokens {
  return new ApiTokens(user)
}
