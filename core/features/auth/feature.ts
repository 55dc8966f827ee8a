import { rep } from '../../database/repositories.ts'
import { isSafe } from '../../http/csrf.ts'
import { Session } from '../../http/session.ts'
import type { RequestStep } from '../../http/steps/request-steps.ts'
import { CurrentActor } from '../activity/actor.ts'
import type { Feature } from '../feature.ts'
import { defineJob } from '../jobs/define-job.ts'
import { addJob } from '../jobs/known-jobs.ts'
import { listenToAccounts } from './account-activity.ts'
import { Auth } from './auth.ts'
import { Role, StoredLink, User } from './entities.ts'
import { addGuards, AUTH_LANGUAGE, isGuard } from './guards.ts'
import reserveRoleKeys from './migrations/0012-reserve-role-keys.ts'
import createLinks from './migrations/0017-create-links.ts'
import createSecondFactors from './migrations/0019-create-second-factors.ts'
import { leadThrough } from './second-factor/next-step.ts'
import { RESEAL_KEYS } from './second-factor/stored-keys.ts'
import { actorOfRequest } from './request-actor.ts'
import { accountOf } from './session-user.ts'

const USER_STEP: RequestStep = {
  name: 'user',
  skippable: {},
  async run({ scope, request, context }, next) {
    const session = scope.get(Session)
    const account = await accountOf(session)
    // Made before any transaction can begin, so that a change to it is saved like any other.
    if (!isSafe(request)) account?.user()
    const auth = new Auth(session, account)
    scope.value(Auth, auth)
    await next()
    if (auth.heldAt) leadThrough(auth.heldAt, context)

    // On Back, a browser shows the copy that it has without asking, whatever has been saved since.
    const isGuardedPage =
      context.type === 'text/html' && request.match?.route.middleware.some(isGuard)
    if (isGuardedPage && !context.res.hasHeader('Cache-Control'))
      context.set('Cache-Control', 'private, no-store')
  },
}

const CLEAR_LINKS = defineJob({
  name: 'flute.clear-links',
  title: 'messages.jobs.clear_links',
  schedule: '25 3 * * *',
  run: () => rep(StoredLink).nativeDelete({ expiresAt: { $lt: new Date() } }),
})

/** Users and roles, who is signed in, and what they may do. */
export const AUTH_FEATURE: Feature = {
  entities: [User, Role, StoredLink],
  tables: { flute_links: { dropsCache: false } },
  migrations: {
    '0012-reserve-role-keys': reserveRoleKeys,
    '0017-create-links': createLinks,
    '0019-create-second-factors': createSecondFactors,
  },
  register(add, container) {
    // For commands, timers and providers. A request has its own.
    container.scoped(Auth, (scope) => new Auth(scope.get(Session)))
    add.addStep(USER_STEP, 'address')
    addGuards(add)
    addJob(add, CLEAR_LINKS)
    addJob(add, RESEAL_KEYS)
    container.factory(CurrentActor, actorOfRequest)
    listenToAccounts(add)
    add.addVocabulary(AUTH_LANGUAGE)
  },
}
