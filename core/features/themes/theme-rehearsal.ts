import { Reads } from '../../cache/reads.ts'
import { Addresses } from '../../http/addresses/addresses.ts'
import { requestFor } from '../../http/made-up-request.ts'
import { Request } from '../../http/request.ts'
import { RequestSteps, ServeAgain } from '../../http/steps/request-steps.ts'
import { Boundary } from '../../kernel/boundary/boundary.ts'
import { Config } from '../../kernel/config.ts'
import { type Container, injectIfBound, outsideScope, Token } from '../../kernel/container.ts'
import { codeOf } from '../../kernel/faults.ts'
import type { Problem } from '../../kernel/problem.ts'
import { SiteUrl } from '../../kernel/site-url.ts'
import { themeFailureOf } from './theme-steps.ts'

const MISSING_PAGE = '/_flute/no-such-page'

const Rehearsing = new Token<boolean>('Rehearsing')

export const isRehearsing = (): boolean => injectIfBound(Rehearsing) ?? false

/** Asks a build for its home page and its 404 as a guest would, and gives the first fault of its theme. */
export async function rehearse(
  build: Container,
): Promise<{ problem: Problem; atHome: boolean } | undefined> {
  for (const path of ['/', MISSING_PAGE]) {
    const problem = await outsideScope(() => build.scope((scope) => faultAt(path, scope)))
    if (problem) return { problem, atHome: path === '/' }
  }
  return undefined
}

async function faultAt(path: string, scope: Container): Promise<Problem | undefined> {
  const request = requestFor(path, { accept: 'text/html' })
  const { context } = request
  // A page is stored with the clock from before its first query.
  scope.value(Request, request).value(Rehearsing, true).get(Reads)
  const address = scope.get(Addresses).read(scope.get(SiteUrl).prefix + path)
  const limit = scope.get(Config).get<number>('app.moduleTimeLimit') * 1000
  try {
    await new Boundary('The page').call(
      () => scope.get(RequestSteps).run({ scope, request, context, address, secondTry: false }),
      { limit },
    )
  } catch (error) {
    // A slow page says nothing of the theme.
    if (!(error instanceof ServeAgain) && codeOf(error) !== 'E_TIMEOUT') throw error
  }
  return themeFailureOf(context)
}
