import type { Context, Next } from 'koa'
import compose from 'koa-compose'
import { inject } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import type { Names } from '../../kernel/names/names.ts'
import { Registry } from '../../kernel/names/registry.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import { isExplicitReply, type Reply, sendReply } from '../replies.ts'
import { request } from '../request.ts'
import { session } from '../session.ts'
import { Throttle } from '../throttle.ts'
import type { MiddlewareEntry, MiddlewareFunction, Route } from './route.ts'

type Pipeline = (context: Context, handle: () => Reply | Promise<Reply>) => Promise<void>

/** Who is asking, for counting: the user if there is one, or else the address. */
export const visitorKey = (): string => (session().owner ? `user ${session().owner}` : request().ip)

/** The named middleware of one build of the site. */
export class MiddlewareTable {
  readonly #named: Registry<{ run: MiddlewareFunction; form?: [RegExp, string] }>
  readonly #pipelines = new WeakMap<Route, Pipeline>()

  constructor(names: Names) {
    this.#named = new Registry(names, 'middleware')
    // These three label a route. `Request.expectsJson` and the forgery guard read the labels.
    for (const label of ['web', 'api', 'csrf']) this.add(label, (_, next) => next(), 'flute')
    this.add('throttle', throttle, 'flute', [/^[1-9]\d*(,[1-9]\d*)?$/, 'throttle:5,60'])
  }

  /** @param form What its parameters must look like, and an example. */
  add(name: string, run: MiddlewareFunction, owner: string, form?: [RegExp, string]): void {
    this.#named.add(name, { run, form }, owner)
  }

  /** A route's middleware as one function. Throws if a name is unknown. */
  pipelineOf(route: Route): Pipeline {
    let pipeline = this.#pipelines.get(route)
    if (!pipeline) {
      const chain = compose(route.middleware.map((entry) => this.#resolve(entry, route)))
      pipeline = (context, handle) => chain(context, async () => sendReply(context, await handle()))
      this.#pipelines.set(route, pipeline)
    }
    return pipeline
  }

  #resolve(entry: MiddlewareEntry, route: Route): (context: Context, next: Next) => Promise<void> {
    const [run, parameters] = typeof entry === 'function' ? [entry, []] : this.#lookUp(entry, route)
    return (context, next) => runMiddleware(run, context, next, parameters)
  }

  #lookUp(entry: string, route: Route): [MiddlewareFunction, string[]] {
    const [name = '', rest = ''] = String(entry).split(/:(.*)/s)
    const parameters = rest ? rest.split(',').map((each) => each.trim()) : []
    const found = this.#named.get(name)
    const fault = (cause: string, hint: string): FluteError =>
      new FluteError('E_MIDDLEWARE', `The route ${route.path.text} has ${cause} "${entry}".`, {
        hint,
      })
    if (!found) {
      const hint =
        didYouMean(name, this.#named.names()) ?? 'If another module adds it, depend on that module.'
      throw fault('the unknown middleware', hint)
    }
    if (found.form && !found.form[0].test(parameters.join(','))) {
      throw fault('wrong parameters in', `Write it like ${found.form[1]}.`)
    }
    return [found.run, parameters]
  }
}

/** Runs one middleware, and sends what it returns if that is a reply. */
export async function runMiddleware(
  run: MiddlewareFunction,
  context: Context,
  next: Next,
  parameters: string[] = [],
): Promise<void> {
  let unfinished: Promise<unknown> | undefined
  const proceed = (): Promise<unknown> =>
    (unfinished = next().finally(() => (unfinished = undefined)))
  const result = await run(context, proceed, ...parameters)
  // A middleware that does not await next() must not answer before the route has.
  await unfinished
  if (isExplicitReply(result)) await sendReply(context, result)
}

async function throttle(_: Context, next: Next, limit?: string, seconds = '60'): Promise<void> {
  const { methods, path } = request().match!.route
  await inject(Throttle).hit(
    `${methods} ${path.text} ${visitorKey()}`,
    Number(limit),
    Number(seconds),
  )
  await next()
}
