import type { Site } from '../app/site.ts'
import { Request } from '../http/request.ts'
import { RequestSteps, ServeAgain, type Visit } from '../http/steps/request-steps.ts'
import { RequestId } from '../kernel/logs.ts'

/**
 * Takes one request through the steps of a build, in a scope of its own.
 * If a step wants it served with another theme, nothing is sent and that theme's key is returned.
 */
export function visit(
  site: Site,
  id: string,
  arrival: Pick<Visit, 'context' | 'address' | 'secondTry'>,
): Promise<string | void> {
  return site.run(async (scope) => {
    const request = new Request(arrival.context)
    scope.value(RequestId, id).value(Request, request)
    try {
      await scope.get(RequestSteps).run({ scope, request, ...arrival })
    } catch (error) {
      if (error instanceof ServeAgain) return error.theme
      throw error
    }
  })
}
