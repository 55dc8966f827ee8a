import type { Context, Next } from 'koa'
import compose from 'koa-compose'
import { Boundary } from '../../kernel/boundary/boundary.ts'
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

/** A middleware, ready to run. Flute's own have no boundary. */
interface Layer {
  run: MiddlewareFunction
  boundary?: Boundary
  parameters?: string[]
}

const layerOf = (run: MiddlewareFunction, part: string, owner: string): Layer => ({
  run,
  boundary: owner === 'flute' ? undefined : new Boundary(part, owner),
})

/** Who is asking, for counting: the user if there is one, or else the address. */
export const visitorKey = (): string => (session().owner ? `user ${session().owner}` : request().ip)

/** The named middleware of one build of the site. */
export class MiddlewareTable {
  readonly #named: Registry<Layer & { form?: [RegExp, string] }>
  readonly #pipelines = new WeakMap<Route, Pipeline>()

  constructor(names: Names) {
    this.#named = new Registry(names, 'middleware')
    // These three label a route. `Request.expectsJson` and the forgery guard read the labels.
    for (const label of ['web', 'csrf']) this.add(label, (_, next) => next(), 'flute')
    this.add('api', varyByToken, 'flute')
    this.add('throttle', throttle, 'flute', [/^[1-9]\d*(,[1-9]\d*)?$/, 'throttle:5,60'])
  }

  /** @param form What its parameters must look like, and an example. */
  add(name: string, run: MiddlewareFunction, owner: string, form?: [RegExp, string]): void {
    this.#named.add(name, { ...layerOf(run, `The middleware "${name}"`, owner), form }, owner)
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
    const layer =
      typeof entry === 'function'
        ? layerOf(entry, 'A middleware', route.owner)
        : this.#lookUp(entry, route)
    return (context, next) => runMiddleware(layer, context, next)
  }

  #lookUp(entry: string, route: Route): Layer {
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
    return { ...found, parameters }
  }
}

/** Runs one middleware, and sends what it returns if that is a reply. */
export async function runMiddleware(
  { run, boundary, parameters = [] }: Layer,
  context: Context,
  next: Next,
): Promise<void> {
  let unfinished: Promise<unknown> | undefined
  const start = (rest: Next): ReturnType<MiddlewareFunction> => {
    const proceed = (): Promise<unknown> =>
      (unfinished = rest().finally(() => (unfinished = undefined)))
    return run(context, proceed, ...parameters)
  }
  // One that has begun to answer by itself is sending a download.
  const isExempt = (): boolean => context.headerSent
  const result = await (boundary
    ? boundary.call((countdown) => start(() => countdown.apart(next)), { isExempt })
    : start(next))
  // A middleware that does not await next() must not answer before the route has.
  await unfinished
  if (isExplicitReply(result)) await sendReply(context, result)
}

/** So that no cache on the way gives one caller's answer to another. */
function varyByToken(context: Context, next: Next): Promise<void> {
  context.vary('Authorization')
  return next()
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
