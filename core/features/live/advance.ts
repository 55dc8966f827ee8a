import { ComponentCall, propName } from '../../components/component-call.ts'
import { Slot } from '../../components/slot.ts'
import { requestWrites } from '../../database/outcome/request-writes.ts'
import { HttpError, statusOf } from '../../http/http-error.ts'
import { Redirect } from '../../http/redirect.ts'
import { request } from '../../http/request.ts'
import { ValidationError } from '../../http/validation/validate.ts'
import { __ } from '../../i18n/translator.ts'
import { Container, currentScope, inject } from '../../kernel/container.ts'
import { pick } from '../../kernel/plain-data.ts'
import { Ids } from '../../views/fragment.ts'
import { Deferred } from '../../views/markup.ts'
import { Views } from '../../views/views.ts'
import { namesProp } from './bindings.ts'
import { type Call, isEmitter, parseVals } from './calls.ts'
import { FieldChanges } from './field-changes.ts'
import { hydrate } from './hydration.ts'
import { lifetimeOf } from './lifetime.ts'
import type { LiveInstance } from './live-instance.ts'
import type { LiveAnswer, readMessage } from './message.ts'
import { start } from './mount.ts'
import { ownQuery, readQuery, showQuery } from './query-props.ts'
import { renderLive } from './render-live.ts'

type Update = ReturnType<typeof readMessage>

/** Brings the component back, applies what the browser sent, and renders it. */
export async function advance(
  instance: LiveInstance,
  message: Update,
  call?: Call,
): Promise<LiveAnswer> {
  const { component, snapshot } = instance
  const lifetime = lifetimeOf(component)
  lifetime.updating = true
  lifetime.behind = message.behind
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
  // What only the markup binds is no declared prop, so code may look for it in the request.
  const offered = pick(
    { ...instance.offered, ...message.writes },
    Object.keys(snapshot.offers?.fields ?? {}),
  )
  request().content = { data: { ...offered, ...message.fields, ...Object.fromEntries(named) } }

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
    if (result instanceof Redirect) lifetime.redirect = result
    if (lifetime.redirect) return leave(instance, lifetime.redirect)
    if (changes.any || acts) await changes.showTouched()
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error
    changes.showAll(error.errors)
    invalid = true
    lifetime.redirect = undefined
  }

  showQuery(instance)
  const { skipsRender, effects } = lifetime
  const skips = !invalid && (skipsRender || (acts && isEmitter(acts.name) && !changes.any))
  const answer = skips
    ? { state: instance.seal(), effects }
    : await render(instance).catch(admitSaving)
  if (lifetime.redirect) return leave(instance, lifetime.redirect)
  return { ...answer, invalid, query: ownQuery(instance) }
}

/** The state goes along, since the page stays if something has been typed in it meanwhile. */
async function leave(instance: LiveInstance, redirect: Redirect): Promise<LiveAnswer> {
  await redirect.send(request().context)
  try {
    return { state: instance.seal(), effects: lifetimeOf(instance.component).effects }
  } catch {
    // An action that leaves need not leave its props fit to be kept.
    return {}
  }
}

/** A refusal to show the result must not read as a refusal of the change. */
function admitSaving(error: unknown): never {
  const status = statusOf(error)
  const misleads = status < 500 && requestWrites()?.committed
  throw misleads ? new HttpError(status, __('errors.live.saved_unseen')) : error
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
