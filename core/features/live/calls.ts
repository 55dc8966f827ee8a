import type Json5 from 'json5'
import { propName, type Props } from '../../components/component-call.ts'
import { checkedData } from '../../http/body.ts'
import { HttpError } from '../../http/http-error.ts'
import { __ } from '../../i18n/translator.ts'
import { FluteError } from '../../kernel/errors.ts'
import { onDemand } from '../../kernel/on-demand.ts'
import { isPlainObject, valueAt } from '../../kernel/plain-data.ts'
import { EMITTERS } from './live-component.ts'
import type { LiveInstance } from './live-instance.ts'
import { listenersIn } from './yoyo/plain-class.ts'

const json5 = onDemand<typeof Json5>('json5')

export interface Call {
  name: string
  args: unknown[]
}

const notLiteral = (text: string): HttpError =>
  new HttpError(400, __('errors.live.not_literal', { text: text.slice(0, 200) }))

function parseLiteral(text: string, written: string): unknown {
  try {
    return checkedData(json5().parse(text))
  } catch (error) {
    throw error instanceof HttpError ? error : notLiteral(written)
  }
}

/** Reads `add(3, 'red')`. The arguments are literals, and nothing is evaluated. */
export function parseCall(text: string): Call {
  const [, name, args = ''] = /^([\w$-]+)\s*(?:\((.*)\))?$/s.exec(text.trim()) ?? []
  if (!name) throw notLiteral(text)
  return { name: propName(name), args: parseLiteral(`[${args}]`, text) as unknown[] }
}

/** Reads `{ page: 2 }`. */
export function parseVals(text: string): Props {
  const values = parseLiteral(text, text)
  if (isPlainObject(values)) return values
  throw notLiteral(text)
}

/** The methods that events call, by the event's name. */
export const listenersOf = ({ type, plain }: LiveInstance): Record<string, string> => ({
  ...listenersIn(type.listeners),
  ...plain.listeners,
})

/** The call that an event stands for. */
export function listenerCall(instance: LiveInstance, { name, args }: Call): Call {
  const method =
    name === 'refresh' || instance.isTemplate ? 'refresh' : valueAt(listenersOf(instance), [name])
  if (typeof method !== 'string') throw new HttpError(403, __('errors.live.no_action', { name }))
  if (method !== 'refresh' && typeof Reflect.get(instance.component, method) !== 'function') {
    throw new FluteError(
      'E_LIVE_MEMBER',
      `The event "${name}" calls ${method}(), which ${instance.type.name} does not have.`,
    )
  }
  return { name: method, args: checkedArguments(instance, { name: method, args }) }
}

export const isEmitter = (name: string): boolean => (EMITTERS as readonly string[]).includes(name)

/** The call, if a browser may make it, with its arguments checked. */
export function actionCall(instance: LiveInstance, call: Call): Call {
  const name = call.name === 'render' ? 'refresh' : call.name
  if (name !== 'refresh' && !isEmitter(name) && !instance.actions.has(name)) {
    throw new HttpError(403, __('errors.live.no_action', { name }))
  }
  return { name, args: checkedArguments(instance, call) }
}

function checkedArguments({ actions }: LiveInstance, { name, args }: Call): unknown[] {
  const schemas = actions.get(name) ?? []
  if (schemas.length === 0) return args
  return schemas.map((schema, index) => {
    const result = schema.safeParse(args[index])
    if (result.success) return result.data
    throw new HttpError(
      400,
      __('errors.live.bad_argument', {
        name,
        number: index + 1,
        reason: result.error.issues[0]!.message,
      }),
    )
  })
}
