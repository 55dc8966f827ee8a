import { config } from '../../kernel/config.ts'
import type { RequestStep } from './request-steps.ts'

/** Sets the site's content security policy. A stored page has it among its headers. */
export const POLICY_STEP: RequestStep = {
  name: 'policy',
  skippable: {},
  run({ context }, next) {
    const policy = config<string>('app.contentSecurityPolicy')
    if (policy) context.set('Content-Security-Policy', policy)
    return next()
  },
}
