import { request } from '../../http/request.ts'
import { injectIfBound } from '../../kernel/container.ts'
import { RequestId } from '../../kernel/logs.ts'
import type { Actor } from '../activity/actor.ts'
import { auth } from './auth.ts'

export function actorOfRequest(): Actor {
  if (!injectIfBound(RequestId)) return { via: 'site' }
  const { user, token } = auth()
  return {
    via: token ? 'token' : 'web',
    person: user?.name,
    email: user?.email,
    address: request().ip,
    token: token?.name,
  }
}
