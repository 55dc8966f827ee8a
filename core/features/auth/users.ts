import type * as Argon2 from '@node-rs/argon2'
import { EntityManager } from '../../database/orm.ts'
import { inTurn, OWN_WRITES } from '../../database/transaction.ts'
import { breaksForeignKey, breaksUniqueIndex } from '../../database/violations.ts'
import { validate, ValidationError } from '../../http/validation/validate.ts'
import { __ } from '../../i18n/translator.ts'
import { inject } from '../../kernel/container.ts'
import { emit } from '../../kernel/events.ts'
import { Role, StoredLink, User } from './entities.ts'
import { logActivity } from '../activity/activity.ts'
import { logAccountChanges, logNewAccount, logWrongPassword, stateOf } from './account-activity.ts'
import { onDemand } from '../../kernel/on-demand.ts'

const argon2 = onDemand<typeof Argon2>('@node-rs/argon2')

export interface NewUser {
  email: string
  password: string
  /** The part of the email before the @ unless given. */
  name?: string
  /** Keys of roles, such as `admin`. */
  roles?: string[]
}

const PASSWORD = 'required|string|min-str-len:8|max-str-len:256'
const PROFILE = { email: 'required|email', name: 'string|max-str-len:255' }
const labels = { email: 'messages.email', password: 'messages.password', name: 'messages.name' }

/** The hash of someone who has no password yet. */
const NO_PASSWORD = ''
/** An admin who cannot sign in cannot run the site. */
const WORKING_ADMIN = { roles: { key: 'admin' }, passwordHash: { $ne: NO_PASSWORD } }

export const tidy = (email: string): string => email.trim().toLowerCase()

const taken = (email: string): Error =>
  new ValidationError({ email: __('messages.email_taken', { email: tidy(email) }) })

/** One password can be typed as different code points on different keyboards. */
const normal = (password: string): string => password.normalize('NFKC')

async function askModulesToRelease({ id }: User): Promise<void> {
  const objections: string[] = []
  // A module that has failed may have meant to object, or have left the user's data behind.
  const onFailure = (): void => void objections.push(__('messages.account_not_released'))
  await emit('account.deleting', { user: id, objections }, { onFailure })
  if (objections.length > 0) throw new ValidationError({ user: [...new Set(objections)].join(' ') })
}

/** The site's accounts. Wrong input is thrown as a `ValidationError`. */
export class Users {
  readonly #em: EntityManager

  /** @internal */
  constructor(em: EntityManager) {
    this.#em = em
  }

  find(email: string): Promise<User | null> {
    return this.#em.findOne(User, { email: tidy(email) }, { populate: ['roles'] })
  }

  async hasAdmin(): Promise<boolean> {
    return (await this.#em.count(User, WORKING_ADMIN)) > 0
  }

  async create({ password, roles = [], ...input }: NewUser): Promise<User> {
    await validate({ ...PROFILE, password: PASSWORD }, { input: { ...input, password }, labels })
    return this.#add({ ...input, roles }, password)
  }

  /** Makes a user who cannot sign in until they accept an invitation, or are given a password. */
  async createWithoutPassword(input: Omit<NewUser, 'password'>): Promise<User> {
    await validate(PROFILE, { input: { ...input }, labels })
    return this.#add(input)
  }

  /** False for someone who was made without one, and has not joined. */
  hasPassword({ passwordHash }: User): boolean {
    return passwordHash !== NO_PASSWORD
  }

  /** Changes what is given. The last admin cannot lose that role. */
  async update(user: User, { roles, ...input }: Partial<Omit<NewUser, 'password'>>): Promise<void> {
    const profile = { email: user.email, name: user.name, ...input }
    await validate(PROFILE, { input: profile, labels })
    const values = await this.#profileOf(profile, user)
    await inTurn(this.#em, OWN_WRITES.lock, async () => {
      if (roles) await user.roles.load()
      const before = stateOf(user)
      if (roles) {
        if (!roles.includes('admin')) await this.#assertNotLastAdmin(user)
        user.roles.set(await this.#rolesOf(roles))
      }
      if (values.email !== user.email) await this.#endLinksOf(user)
      await this.#flush(Object.assign(user, values))
      await logAccountChanges(before, user)
    })
  }

  /** Deletes an account and its sessions, unless it is the last admin's or a module objects on `account.deleting`. */
  async remove(user: User): Promise<void> {
    try {
      await inTurn(this.#em, OWN_WRITES.lock, async (em) => {
        await this.#assertNotLastAdmin(user)
        await askModulesToRelease(user)
        await em.flush()
        await this.#em.nativeDelete(User, user.id)
        await logActivity('deleted', 'user.deleted', { email: user.email })
      })
    } catch (error) {
      if (!breaksForeignKey(error)) throw error
      throw new ValidationError({ user: __('messages.account_in_use') })
    }
  }

  /** Changes a password, and ends every session, API token and one-time link of that user. */
  async setPassword(user: User, password: string): Promise<void> {
    await validate({ password: PASSWORD }, { input: { password }, labels })
    user.passwordHash = await argon2().hash(normal(password))
    await this.#em.flush()
    await this.#endLinksOf(user)
    await logActivity('users', 'user.password', { email: user.email })
  }

  /** The user with this email and password. An unknown email takes as long as a wrong password. */
  async verify(email: string, password: string): Promise<User | null> {
    const user = await this.#holderOf(email, password)
    if (!user) await logWrongPassword(await this.find(email))
    return user
  }

  async #holderOf(email: string, password: string): Promise<User | null> {
    const user = await this.find(email)
    if (user && this.hasPassword(user))
      return (await argon2().verify(user.passwordHash, normal(password))) ? user : null
    await argon2().hash(password)
    return null
  }

  async #add(
    { roles = [], ...input }: Omit<NewUser, 'password'>,
    password?: string,
  ): Promise<User> {
    const values = { ...(await this.#profileOf(input)), roles: await this.#rolesOf(roles) }
    const passwordHash =
      password === undefined ? NO_PASSWORD : await argon2().hash(normal(password))
    const user = this.#em.create(User, { ...values, passwordHash })
    await this.#flush(user)
    await logNewAccount(user)
    return user
  }

  async #endLinksOf({ id }: User): Promise<void> {
    await this.#em.nativeDelete(StoredLink, { userId: id })
  }

  async #profileOf(
    input: Pick<NewUser, 'email' | 'name'>,
    owner?: User,
  ): Promise<Pick<User, 'email' | 'name'>> {
    const holder = await this.find(input.email)
    if (holder && holder.id !== owner?.id) throw taken(input.email)
    return {
      email: tidy(input.email),
      name: input.name?.trim() || input.email.trim().split('@')[0]!,
    }
  }

  async #rolesOf(keys: string[]): Promise<Role[]> {
    const known = await this.#em.findAll(Role)
    const role = keys.find((key) => !known.some((each) => each.key === key))
    if (role === undefined) return known.filter(({ key }) => keys.includes(key))
    throw new ValidationError({
      roles: __('messages.no_such_role', { role, roles: known.map(({ key }) => key).join(', ') }),
    })
  }

  async #assertNotLastAdmin({ id }: User): Promise<void> {
    const admins = await this.#em.find(User, WORKING_ADMIN, {
      fields: ['id'],
      limit: 2,
      disableIdentityMap: true,
    })
    if (admins.length === 1 && admins[0]!.id === id)
      throw new ValidationError({ roles: __('messages.last_admin') })
  }

  #flush({ email }: User): Promise<void> {
    return this.#em
      .flush()
      .catch((error) => Promise.reject(breaksUniqueIndex(error) ? taken(email) : error))
  }
}

/**
 * The site's accounts.
 * @example await users().create({ email, password, roles: ['admin'] })
 */
export function users(): Users {
  return new Users(inject(EntityManager))
}
