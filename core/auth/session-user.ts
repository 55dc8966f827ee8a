import { EntityManager } from '@mikro-orm/knex'
import { remember } from '../database/remember.ts'
import { rep } from '../database/repositories.ts'
import type { Session } from '../http/session.ts'
import { inject } from '../kernel/container.ts'
import { digest } from '../kernel/digest.ts'
import { User } from './entities.ts'

/** Seconds. It bounds how long a change made behind Flute's back, in an SQL shell, goes unnoticed. */
const LIFETIME = 5

/** Kept in a session, so that a new password ends all of a user's sessions, wherever they are stored. */
export const passwordStamp = ({ passwordHash }: Pick<User, 'passwordHash'>): string =>
  digest(passwordHash)

/** The user whom a session belongs to. A session that has outlived its user or password is ended. */
export async function userOf(session: Session): Promise<User | null> {
  const { owner } = session
  if (!owner) return null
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
        data: { id, email, name, passwordHash, createdAt, roles },
      }
    },
    LIFETIME,
  )
  if (known && known.stamp === session.data.stamp)
    return inject(EntityManager).merge(User, structuredClone(known.data), {
      convertCustomTypes: false,
      validate: false,
    })
  session.renew(undefined)
  return null
}
