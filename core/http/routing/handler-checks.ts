import { PendingChecks } from '../../kernel/boundary/pending-checks.ts'
import type { Reply } from '../replies.ts'
import type { Request } from '../request.ts'

const started = new WeakMap<Request, PendingChecks>()

export function checksOf(request: Request): PendingChecks {
  if (!started.has(request)) started.set(request, new PendingChecks())
  return started.get(request)!
}

/** Calls a route's handler. A refusal that it has not awaited replaces its reply, or its error. */
export function replyAfterChecks(
  request: Request,
  handle: () => Reply | Promise<Reply>,
): Reply | Promise<Reply> {
  const finish = (outcome: () => Reply): Reply | Promise<Reply> =>
    started.get(request)?.finish().then(outcome) ?? outcome()
  const succeed = (reply: Reply): Reply | Promise<Reply> => finish(() => reply)
  const fail = (error: unknown): Reply | Promise<Reply> =>
    finish(() => {
      throw error
    })
  let reply
  try {
    reply = handle()
  } catch (error) {
    return fail(error)
  }
  return reply instanceof Promise ? reply.then(succeed, fail) : succeed(reply)
}
