import { UniqueConstraintViolationException } from '@mikro-orm/core'
import { EntityManager } from '@mikro-orm/knex'
import { hash, verify } from '@node-rs/argon2'
import { StoredSession } from '../http/session-store.ts'
import { validate, ValidationError } from '../http/validation/validate.ts'
import { __ } from '../i18n/translator.ts'
import { inject } from '../kernel/container.ts'
import { Role, User } from './entities.ts'

export interface NewUser {
  email: string
  password: string
  /** The part of the email before the @ unless given. */
  name?: string
  /** Keys of roles, such as `admin`. */
  roles?: string[]
}

const PASSWORD = 'required|string|min-str-len:8|max-str-len:256'
const labels = { email: 'messages.email', password: 'messages.password', name: 'messages.name' }

const tidy = (email: string): string => email.trim().toLowerCase()

/** One password can be typed as different code points on different keyboards. */
const normal = (password: string): string => password.normalize('NFKC')

/** The site's accounts. Wrong input is thrown as a `ValidationError`. */
export class Users {
  readonly #em: EntityManager

  constructor(em: EntityManager) {
    this.#em = em
  }

  find(email: string): Promise<User | null> {
    return this.#em.findOne(User, { email: tidy(email) }, { populate: ['roles'] })
  }

  async hasAdmin(): Promise<boolean> {
    return (await this.#em.count(User, { roles: { key: 'admin' } })) > 0
  }

  async create({ roles: keys = [], ...input }: NewUser): Promise<User> {
    const rules = {
      email: 'required|email',
      password: PASSWORD,
      name: 'string|max-str-len:255',
    } as const
    const { email, password, name } = await validate(rules, { input, labels })
    const known = await this.#em.findAll(Role)
    const unknown = keys.find((key) => !known.some((role) => role.key === key))
    if (unknown !== undefined) {
      throw new ValidationError({
        roles: __('messages.no_such_role', {
          role: unknown,
          roles: known.map(({ key }) => key).join(', '),
        }),
      })
    }
    const taken = new ValidationError({ email: __('messages.email_taken', { email: tidy(email) }) })
    if (await this.find(email)) throw taken

    const user = this.#em.create(User, {
      email: tidy(email),
      name: name?.trim() || email.split('@')[0]!,
      passwordHash: await hash(normal(password)),
      roles: known.filter(({ key }) => keys.includes(key)),
    })
    await this.#em
      .flush()
      .catch((error) =>
        Promise.reject(error instanceof UniqueConstraintViolationException ? taken : error),
      )
    return user
  }

  /** Changes a password, and ends every session of that user. */
  async setPassword(user: User, password: string): Promise<void> {
    await validate({ password: PASSWORD }, { input: { password }, labels })
    user.passwordHash = await hash(normal(password))
    await this.#em.flush()
    await this.#em.nativeDelete(StoredSession, { userId: user.id })
  }

  /** The user with this email and password. An unknown email takes as long as a wrong password. */
  async verify(email: string, password: string): Promise<User | null> {
    const user = await this.find(email)
    if (user) return (await verify(user.passwordHash, normal(password))) ? user : null
    await hash(password)
    return null
  }
}

/**
 * The site's accounts.
 * @example await users().create({ email, password, roles: ['admin'] })
 */
export function users(): Users {
  return new Users(inject(EntityManager))
}
