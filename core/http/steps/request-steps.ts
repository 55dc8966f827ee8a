import type { IncomingHttpHeaders } from 'node:http'
import type { Context } from 'koa'
import type { Container } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import type { Address } from '../addresses/addresses.ts'
import type { Request } from '../request.ts'

/** One request, on its way through the steps. */
export interface Visit {
  scope: Container
  request: Request
  context: Context
  address: Address
  /** Whether this is a second try, on a build with another theme. */
  secondTry: boolean
}

/** One thing that is done for every request. It calls `next` for the rest, as middleware does. */
export interface RequestStep {
  name: string
  run(visit: Visit, next: () => Promise<void>): Promise<void>
  /**
   * Lets a stored page be sent to a guest without this step. A step that lacks it runs for every
   * request, and so turns the fast path off.
   */
  skippable?: {
    /** Query parameters and cookies with which the step is needed after all. */
    parameters?: string[]
    cookies?: string[]
    /** The same, for any other header. */
    unless?(headers: IncomingHttpHeaders): boolean
    /** Does the part of the step that decides which stored page suits the guest. */
    prepare?(scope: Container, context: Context): void
  }
}

/** Thrown by a step to drop what has been done, and serve the request on a build with another theme. */
export class ServeAgain {
  constructor(readonly theme: string) {}
}

/** The steps of a request in one build, outermost first. */
export class RequestSteps {
  readonly all: RequestStep[] = []

  /** @param before The name of the step that it goes before, and so around. It is the last unless given. */
  add(step: RequestStep, before?: string): void {
    const names = this.all.map(({ name }) => name)
    if (before !== undefined && !names.includes(before))
      throw new FluteError(
        'E_REQUEST_STEP',
        `There is no step "${before}" to put "${step.name}" before.`,
        {
          hint: `The steps are ${names.join(', ')}.`,
        },
      )
    this.all.splice(before === undefined ? names.length : names.indexOf(before), 0, step)
  }

  get skippable(): boolean {
    return this.all.every((step) => step.skippable)
  }

  run(visit: Visit, from = 0): Promise<void> {
    return this.all[from]?.run(visit, () => this.run(visit, from + 1)) ?? Promise.resolve()
  }
}
