import { rep } from '../../database/repositories.ts'
import type { Feature } from '../feature.ts'
import { defineJob } from '../jobs/define-job.ts'
import { addJob } from '../jobs/known-jobs.ts'
import createApiTokens from './migrations/0021-create-api-tokens.ts'
import { TokenRow, TOKENS } from './token-row.ts'
import { BEARER_STEP, TOKEN_STEP } from './token-steps.ts'

/** For this long, its owner can still see why a program has stopped working. */
const EXPIRED_KEPT = 30 * 24 * 60 * 60 * 1000

const CLEAR_TOKENS = defineJob({
  name: 'flute.clear-tokens',
  title: 'flute-tokens.clear',
  schedule: '20 3 * * *',
  run: () =>
    rep(TokenRow).nativeDelete({ expiresAt: { $lt: new Date(Date.now() - EXPIRED_KEPT) } }),
})

/** API tokens, with which a program calls `api` routes as a user. */
export const TOKENS_FEATURE: Feature = {
  entities: [TokenRow],
  migrations: { '0021-create-api-tokens': createApiTokens },
  tables: { [TOKENS]: { dropsCache: false } },
  register(add) {
    add.addStep(BEARER_STEP, 'session')
    add.addStep(TOKEN_STEP, 'user')
    addJob(add, CLEAR_TOKENS)
  },
}
