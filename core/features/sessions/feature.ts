import { Database } from '../../database/database.ts'
import { RequestWrites } from '../../database/outcome/request-writes.ts'
import { Session } from '../../http/session.ts'
import type { RequestStep } from '../../http/steps/request-steps.ts'
import { inject } from '../../kernel/container.ts'
import { Redis } from '../../kernel/redis.ts'
import { SiteUrl } from '../../kernel/site-url.ts'
import type { Feature } from '../feature.ts'
import { defineJob } from '../jobs/define-job.ts'
import { addJob } from '../jobs/known-jobs.ts'
import { SESSIONS, sessionsInDatabase } from './session-records.ts'
import { SESSION_COOKIE, SessionStore } from './session-store.ts'
import { sessionsInRedis } from './sessions-in-redis.ts'

/** Opens the visitor's session, and saves it once the reply is ready. */
const SESSION_STEP: RequestStep = {
  name: 'session',
  // A session may hold a user or a message.
  skippable: { cookies: [SESSION_COOKIE] },
  async run({ scope, request, context }, next) {
    const { session, save } = await scope.get(SessionStore).open(context)
    scope.value(Session, session).value(RequestWrites, new RequestWrites())
    await next()

    const isPage = context.status === 200 && context.type === 'text/html'
    // The error page for a missing icon is seen by nobody, so it must not use up a flashed message.
    if (request.match || context.get('sec-fetch-dest') === 'document') session.ageFlash(isPage)
    if (isPage && session.tokenRead && context.method === 'GET' && !request.linkAddress)
      session.data.formPage = scope.get(SiteUrl).to(context.url)
    await save()
    const isPersonal = session.owner || session.tokenRead
    if (isPersonal && !context.res.hasHeader('Cache-Control'))
      context.set('Cache-Control', 'private, no-cache')
  },
}

const CLEAR_SESSIONS = defineJob({
  name: 'flute.clear-sessions',
  title: 'messages.jobs.clear_sessions',
  schedule: '17 * * * *',
  run: async () => inject(Database).knex(SESSIONS).where('expires_at', '<', new Date()).delete(),
})

/** What the site remembers of each visitor: in Redis if there is one, and otherwise in the database. */
export const SESSIONS_FEATURE: Feature = {
  tables: { [SESSIONS]: { backedUp: false, dropsCache: false } },
  register(add, container) {
    const redis = container.find(Redis)
    const records = redis
      ? sessionsInRedis(redis)
      : sessionsInDatabase(container.get(Database).knex)
    container.value(SessionStore, new SessionStore(records, container.get(SiteUrl)))
    addJob(add, CLEAR_SESSIONS)
    add.addStep(SESSION_STEP, 'policy')
  },
}
