import { Readable } from 'node:stream'
import type { Container } from '../../kernel/container.ts'
import { Incidents } from '../../kernel/incidents.ts'
import { Views } from '../../views/views.ts'
import { errorReply, RepeatedError } from '../errors/error-reply.ts'
import { statusOf } from '../http-error.ts'
import type { Request } from '../request.ts'
import { awaitFirstByte } from '../streamed-reply.ts'
import { type RequestStep, ServeAgain } from './request-steps.ts'

/** A page is known by its route and not its address, of which there is no end. */
const subjectOf = ({ match }: Request): string =>
  match ? `The page ${match.route.path.text}` : 'A request'

function reportBreak(scope: Container, request: Request, error: Error): void {
  scope.run(() => {
    const message = `${request.method} ${request.path} failed while it was being sent.`
    scope.get(Views).log.error(message, { error })
    scope.get(Incidents).keep(subjectOf(request), error, { owner: request.match?.route.owner })
  })
}

/** Answers for whatever the steps inside it throw. */
export const ERROR_STEP: RequestStep = {
  name: 'errors',
  skippable: {},
  async run({ scope, request, context }, next) {
    // Until the route's handler runs.
    request.withheld = true
    try {
      await next()
      if (context.body instanceof Readable)
        await awaitFirstByte(context.body, context, (error) => reportBreak(scope, request, error))
      scope.get(Incidents).worked(subjectOf(request))
    } catch (error) {
      if (error instanceof ServeAgain) throw error
      if (statusOf(error) === 500 && !(error instanceof RepeatedError))
        scope.get(Incidents).keep(subjectOf(request), error, { owner: request.match?.route.owner })
      request.withheld = true
      if (request.match?.route.declared.fallback) request.match = undefined
      context.remove('Location')
      context.remove('Content-Disposition')
      await (await errorReply(error, request, scope.get(Views))).send(context)
    }
  },
}
