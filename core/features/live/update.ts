import { Components } from '../../components/components.ts'
import { Addresses } from '../../http/addresses/addresses.ts'
import { FLASH, type Message, TONES } from '../../http/feedback.ts'
import { HttpError } from '../../http/http-error.ts'
import { json, type Reply } from '../../http/replies.ts'
import { request } from '../../http/request.ts'
import { middlewareAt } from '../../http/routing/decorators.ts'
import { MiddlewareTable } from '../../http/routing/middleware.ts'
import { joinPaths } from '../../http/routing/route-path.ts'
import { Route, type RouteDeclaration } from '../../http/routing/route.ts'
import { session } from '../../http/session.ts'
import { __ } from '../../i18n/translator.ts'
import { Container, currentScope, inject } from '../../kernel/container.ts'
import { user } from '../auth/auth.ts'
import { isGuard, passesGuards } from '../auth/guards.ts'
import { advance } from './advance.ts'
import { actionCall, listenerCall, parseCall } from './calls.ts'
import { isLiveClass, LiveInstance } from './live-instance.ts'
import { assertSameOrigin, type LiveAnswer, readMessage } from './message.ts'
import { UPDATE_PATH } from './runtime.ts'
import { openSnapshot } from './snapshot.ts'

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
  return json(redirect ? { ...answer, redirect } : { ...answer, messages: takeMessages() }).header(
    'Cache-Control',
    'no-store',
  )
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
