import { EntityManager } from '../../database/orm.ts'
import { remember } from '../../database/remember.ts'
import { rep } from '../../database/repositories.ts'
import type { Session, SessionData } from '../../http/session.ts'
import { currentScope } from '../../kernel/container.ts'
import { digest } from '../../kernel/digest.ts'
import { Role, User } from './entities.ts'
import { type FactorState, factorStateOf, owesFactor } from './second-factor/factor-state.ts'

/** Seconds. It bounds how long a change made behind Flute's back, in an SQL shell, goes unnoticed. */
const LIFETIME = 5
const AS_THEY_ARE = { convertCustomTypes: false, validate: false }

/** Kept in a session, so that a new password ends all of a user's sessions, wherever they are stored. */
export const passwordStamp = ({ passwordHash }: Pick<User, 'passwordHash'>): string =>
  digest(passwordHash)

/** Whether a session was opened with all that the account asks for now. */
export const isAlive = (
  data: SessionData,
  known: { stamp: string; factor: FactorState },
): boolean => data.stamp === known.stamp && (!known.factor.isOn || data.passedFactor === true)

/** Who is signed in. Most pages ask only what they may do, so the entity is made on demand. */
export interface Account {
  id: number
  /** A role requires a second factor, and the user has none. They count as a guest until they do. */
  owesFactor?: boolean
  permissions(): string[]
  user(): User
}

export const accountFor = (user: User): Account => ({
  id: user.id,
  permissions: () => user.roles.getItems().flatMap((role) => role.permissions),
  user: () => user,
})

/** Whom a session belongs to. A session that has outlived its user or password is ended. */
export async function accountOf(session: Session): Promise<Account | undefined> {
  const { owner } = session
  if (!owner) return undefined
  const known = await remember(
    `flute.user ${owner}`,
    async () => {
      const user = await rep(User).findOne(owner, { populate: ['roles'] })
      if (!user) return null
      const { id, email, name, passwordHash, createdAt } = user
      const roles = user.roles.map(({ id, key, name, permissions }) => ({
        id,
        key,
        name,
        permissions,
      }))
      return {
        stamp: passwordStamp(user),
        factor: await factorStateOf(id),
        data: { id, email, name, passwordHash, createdAt, roles },
      }
    },
    LIFETIME,
  )
  // The second factor guards stored sessions. One that is made up for an API token has no code to give.
  const proof = session.id ? session.data : { ...session.data, passedFactor: true as const }
  if (!known || !isAlive(proof, known)) return void session.renew(undefined)

  const scope = currentScope()
  let made: Account | undefined
  const make = (): Account => {
    const em = scope.get(EntityManager)
    const { roles, ...fields } = structuredClone(known.data)
    const user = em.merge(User, fields, AS_THEY_ARE)
    if (!user.roles.isInitialized())
      user.roles.hydrate(roles.map((role) => em.merge(Role, role, AS_THEY_ARE)))
    return accountFor(user)
  }
  return {
    id: owner,
    owesFactor: owesFactor(known.factor),
    permissions: () => made?.permissions() ?? known.data.roles.flatMap((role) => role.permissions),
    user: () => (made ??= make()).user(),
  }
}
