import { ComponentCall, propName } from '../../components/component-call.ts'
import { Components } from '../../components/components.ts'
import { Slot } from '../../components/slot.ts'
import { Addresses } from '../../http/addresses/addresses.ts'
import { FLASH, type Message, TONES } from '../../http/feedback.ts'
import { HttpError } from '../../http/http-error.ts'
import { Redirect } from '../../http/redirect.ts'
import { json, type Reply } from '../../http/replies.ts'
import { request } from '../../http/request.ts'
import { middlewareAt } from '../../http/routing/decorators.ts'
import { MiddlewareTable } from '../../http/routing/middleware.ts'
import { joinPaths } from '../../http/routing/route-path.ts'
import { Route, type RouteDeclaration } from '../../http/routing/route.ts'
import { session } from '../../http/session.ts'
import { ValidationError } from '../../http/validation/validate.ts'
import { __ } from '../../i18n/translator.ts'
import { Container, currentScope, inject } from '../../kernel/container.ts'
import { Ids } from '../../views/fragment.ts'
import { Deferred } from '../../views/markup.ts'
import { Views } from '../../views/views.ts'
import { user } from '../auth/auth.ts'
import { isGuard, passesGuards } from '../auth/guards.ts'
import { namesProp } from './bindings.ts'
import { actionCall, type Call, isEmitter, listenerCall, parseCall, parseVals } from './calls.ts'
import { FieldChanges } from './field-changes.ts'
import { hydrate } from './hydration.ts'
import { lifetimeOf } from './live-component.ts'
import { isLiveClass, LiveInstance } from './live-instance.ts'
import { assertSameOrigin, type LiveAnswer, readMessage } from './message.ts'
import { start } from './mount.ts'
import { ownQuery, readQuery, showQuery } from './query-props.ts'
import { renderLive } from './render-live.ts'
import { UPDATE_PATH } from './runtime.ts'
import { openSnapshot } from './snapshot.ts'

type Update = ReturnType<typeof readMessage>

export const UPDATE_ROUTE: RouteDeclaration = {
  methods: ['POST'],
  path: UPDATE_PATH,
  action: 'live components',
  csrf: false,
  handler: () => new Container(currentScope()).run(update),
}

/** Serves one update. Whatever a browser may not ask for is refused before any hook or action runs. */
async function update(): Promise<Reply> {
  const asked = request()
  assertSameOrigin(asked)
  const message = readMessage(asked)
  const snapshot = openSnapshot(message.state)
  const definition = inject(Components).find(snapshot.component)
  if (
    !definition ||
    definition.kind === 'function' ||
    (definition.kind === 'class' && !isLiveClass(definition.type))
  ) {
    throw new HttpError(410, __('errors.live.gone'))
  }
  const page = inject(Addresses).pageAt(snapshot.path)
  // The page's route may have gained a guard since.
  snapshot.guards = [
    ...new Set([...snapshot.guards, ...(page?.route.middleware.filter(isGuard) ?? [])]),
  ]
  if (!passesGuards(snapshot.guards)) throw session().fault ?? new HttpError(user() ? 403 : 401)

  const instance = new LiveInstance(definition, message.id, snapshot)
  const call = message.event
    ? listenerCall(instance, message.event)
    : message.call
      ? actionCall(instance, parseCall(message.call))
      : undefined
  const own = middlewareAt(instance.type, call?.name ?? 'refresh')
  const route = new Route(
    {
      ...UPDATE_ROUTE,
      path: joinPaths(UPDATE_PATH, snapshot.component, own.length > 0 ? call!.name : ''),
      middleware: [...middlewareAt(instance.type), ...own],
    },
    definition.owner,
  )
  asked.match = { route, parameters: {} }

  let answer: LiveAnswer | undefined
  await inject(MiddlewareTable).pipelineOf(route)(asked.context, async () => {
    asked.match = page
    asked.moveTo(snapshot.path, message.query)
    answer = await advance(instance, message, call)
  })
  const { context } = asked
  const redirect = context.response.get('Location') || undefined
  if (!answer && !redirect) throw new HttpError(context.status >= 400 ? context.status : 403)
  context.remove('Location')
  return json(redirect ? { redirect } : { ...answer, messages: takeMessages() }).header(
    'Cache-Control',
    'no-store',
  )
}

/** Brings the component back, applies what the browser sent, and renders it. */
async function advance(instance: LiveInstance, message: Update, call?: Call): Promise<LiveAnswer> {
  const { component, snapshot } = instance
  const kept = await hydrate(snapshot.props, instance.specs)
  if (snapshot.lazy) {
    snapshot.lazy = undefined
    return render(instance, (mounted) => start(instance, mounted.withProps(kept)))
  }
  instance.assign(kept)
  Object.assign(instance, { spinning: true, kept: message.children })

  const values = { ...(message.vals ? parseVals(message.vals) : {}), ...message.sent }
  const named = Object.entries(values).map(([name, value]) => [propName(name), value] as const)
  const changes = new FieldChanges(instance, {
    ...message.writes,
    ...Object.fromEntries(
      [...Object.entries(message.fields), ...named].filter(([name]) => namesProp(instance, name)),
    ),
  })
  if (message.restore) await readQuery(instance)
  request().content = { data: { ...message.fields, ...Object.fromEntries(named) } }

  await component.hydrated?.()
  const acts = call && call.name !== 'refresh' ? call : undefined
  let result: unknown
  let invalid = false
  try {
    await changes.apply()
    if (acts)
      await changes.around(
        async () =>
          void (result = await Reflect.get(component, acts.name).apply(component, acts.args)),
      )
    if (result instanceof Error) throw result
    if (result instanceof Redirect) return result.send(request().context).then(() => ({}))
    if (changes.any || acts) await changes.showTouched()
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error
    changes.showAll(error.errors)
    invalid = true
  }

  showQuery(instance)
  const { skipsRender, effects } = lifetimeOf(component)
  const skips = !invalid && (skipsRender || (acts && isEmitter(acts.name) && !changes.any))
  const answer = skips ? { state: instance.seal(), effects } : await render(instance)
  return { ...answer, invalid, query: ownQuery(instance) }
}

async function render(
  instance: LiveInstance,
  prepare?: (call: ComponentCall) => Promise<void>,
): Promise<LiveAnswer> {
  const views = inject(Views)
  const markup = new Deferred(async (frame) => {
    const call = new ComponentCall(instance.definition.name, {}, frame)
    for (const [name, html] of Object.entries(instance.snapshot.slots ?? {}))
      call.slots.set(name, new Slot(() => html))
    await prepare?.(call)
    // A fragment starts a branch of ids, and these must be the ones of the first render.
    return new Container(currentScope())
      .value(Ids, new Ids(`${instance.id}-`))
      .run(() => renderLive(instance, call))
  })
  const { html, pushes } = await views.fragment(() => markup)
  const stacks = [...new Set(pushes.map(({ stack }) => stack))]
  return {
    html: views.markers.resolve(html, pushes),
    pushes: stacks.map((stack) => ({
      stack,
      html: views.markers.resolve(views.markers.stack(stack), pushes),
    })),
  }
}

/** No page follows, so what was flashed and not printed is shown now. */
function takeMessages(): LiveAnswer['messages'] {
  const flashed = TONES.flatMap((type) =>
    session()
      .takeFresh<string>(type)
      .map((message) => ({ type, message, lasting: true })),
  )
  return [...flashed, ...session().takeFresh<Message>(FLASH.toasts)]
}
