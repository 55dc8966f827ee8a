import { Incidents } from '../../kernel/incidents.ts'
import { Views } from '../../views/views.ts'
import { errorReply } from '../error-reply.ts'
import { statusOf } from '../http-error.ts'
import { type RequestStep, ServeAgain } from './request-steps.ts'

/** Answers for whatever the steps inside it throw. */
export const ERROR_STEP: RequestStep = {
  name: 'errors',
  skippable: {},
  async run({ scope, request, context }, next) {
    // Until the route's handler runs.
    request.withheld = true
    try {
      await next()
    } catch (error) {
      if (error instanceof ServeAgain) throw error
      if (statusOf(error) === 500) {
        // By its route and not its address, of which there is no end.
        const page = request.match?.route.path.text
        scope.get(Incidents).keep(page ? `The page ${page}` : 'A request', error)
      }
      request.withheld = true
      if (request.match?.route.declared.fallback) request.match = undefined
      context.remove('Location')
      context.remove('Content-Disposition')
      await (await errorReply(error, request, scope.get(Views))).send(context)
    }
  },
}
