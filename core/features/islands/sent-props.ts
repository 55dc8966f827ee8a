import type * as Devalue from 'devalue'
import type { Props } from '../../components/component-call.ts'
import { entityNameOf, isEntity } from '../../database/entity-state.ts'
import { FluteError } from '../../kernel/errors.ts'
import { onDemand } from '../../kernel/on-demand.ts'
import { isPlainObject } from '../../kernel/plain-data.ts'
import { isThenable, Markup } from '../../views/markup.ts'

const devalue = onDemand<typeof Devalue>('devalue')

const MOST_KILOBYTES = 512
const DEEPEST = 100
const WHOLE_VALUES = new Set<unknown>(
  [Date, RegExp, URL, URLSearchParams].map((type) => type.prototype),
)
const COLLECTIONS = new Set<unknown>([Array, Map, Set].map((type) => type.prototype))

const PICK_FIELDS =
  'Every visitor can read props, so pass only the fields that it needs, as in { id: item.id, title: item.title }.'

type Refusal = [what: string, hint: string]

export const A_FUNCTION: Refusal = [
  'a function',
  'Write the function inside the island, and pass it the data that it needs.',
]

export function unsendable(island: string, prop: string, [what, hint]: Refusal): FluteError {
  const message = `The prop "${prop}" of the island ${island} is ${what}, which cannot be sent to the browser.`
  return new FluteError('E_ISLAND_PROP', message, { hint })
}

function refusalOf(value: unknown): Refusal | undefined {
  if (typeof value === 'function') return A_FUNCTION
  if (typeof value === 'symbol') return ['a symbol', 'Pass a string.']
  if (typeof value !== 'object' || value === null) return undefined
  if (isEntity(value)) return [`an entity (${entityNameOf(value)})`, PICK_FIELDS]
  if (isThenable(value)) return ['a promise', 'Await it first.']
  if (value instanceof Markup) return ['markup inside other data', 'Pass it as a slot.']
  if (isPlainObject(value)) {
    const isOdd =
      Object.hasOwn(value, '__proto__') || Object.getOwnPropertySymbols(value).length > 0
    return isOdd ? ['an object with a symbol or "__proto__" for a key', PICK_FIELDS] : undefined
  }
  const prototype = Object.getPrototypeOf(value)
  if (WHOLE_VALUES.has(prototype) || COLLECTIONS.has(prototype)) return undefined
  return [`an instance of ${value.constructor?.name || 'a class'}`, PICK_FIELDS]
}

function partsOf(value: unknown): [step: string, part: unknown][] {
  if (isPlainObject(value)) return Object.entries(value).map(([key, part]) => [`.${key}`, part])
  const isCollection = Array.isArray(value) || value instanceof Map || value instanceof Set
  return isCollection ? [...value].map((part, index) => [`[${index}]`, part]) : []
}

/** Props as text for the browser. Only plain data passes, since a class may hold more than it shows. */
export function packProps(island: string, props: Props): string {
  const seen = new Set<unknown>()
  const check = (value: unknown, path: string, depth: number): void => {
    if (seen.has(value)) return
    if (typeof value === 'object') seen.add(value)
    const refusal = refusalOf(value)
    if (refusal) throw unsendable(island, path, refusal)
    if (depth > DEEPEST)
      throw unsendable(island, path.replace(/[.[].*/s, ''), [
        `over ${DEEPEST} levels deep`,
        'Flatten it.',
      ])
    for (const [step, part] of partsOf(value)) check(part, path + step, depth + 1)
  }
  for (const [name, value] of Object.entries(props)) check(value, name, 1)

  const text = devalue().stringify(props)
  const kilobytes = Math.ceil(Buffer.byteLength(text) / 1024)
  if (kilobytes <= MOST_KILOBYTES) return text
  throw new FluteError(
    'E_ISLAND_PROP',
    `The props of the island ${island} take ${kilobytes} KB, and the limit is ${MOST_KILOBYTES} KB.`,
    { hint: 'Pass less, and let the island fetch the rest from a route.' },
  )
}

/** What the browser will get. The server renders from it too, so both start from the same. */
export const unpackProps = (text: string): Props => devalue().parse(text)
