import { isCollection } from '../database/entity-state.ts'
import { FluteError } from '../kernel/errors.ts'
import { Attributes } from './attributes.ts'
import { isThenable } from './markup.ts'

/** A loop that runs longer than this is taken for one that never ends. */
export const MAX_PASSES = 1_000_000

export function endless(): FluteError {
  return new FluteError(
    'E_ENDLESS_LOOP',
    `This loop has run ${MAX_PASSES.toLocaleString('en')} times.`,
    {
      hint: 'Check that something in it makes it end.',
    },
  )
}

/** The `loop` variable. */
export class Loop {
  index = -1
  readonly depth: number
  readonly parent?: Loop
  readonly #values: unknown[]
  readonly #keys?: unknown[]

  constructor(values: unknown[], keys: unknown[] | undefined, outer: unknown) {
    this.#values = values
    this.#keys = keys
    this.parent = outer instanceof Loop ? outer : undefined
    this.depth = (this.parent?.depth ?? 0) + 1
  }

  get iteration(): number {
    return this.index + 1
  }
  get count(): number {
    return this.#values.length
  }
  get remaining(): number {
    return this.count - this.iteration
  }
  get first(): boolean {
    return this.index === 0
  }
  get last(): boolean {
    return this.remaining === 0
  }
  get even(): boolean {
    return this.iteration % 2 === 0
  }
  get odd(): boolean {
    return !this.even
  }
  get key(): unknown {
    return this.#keys ? this.#keys[this.index] : this.index
  }
  get value(): unknown {
    return this.#values[this.index]
  }
}

/** Starts a loop over an array, an object, a map, any iterable, a collection, or a promise of one. */
export function loopOver(items: unknown, outer: unknown): Loop | Promise<Loop> {
  if (Array.isArray(items)) return new Loop(items, undefined, outer)
  if (items === null || items === undefined) return loopOver([], outer)
  if (typeof items === 'string') return loopOver([...items], outer)
  if (typeof items !== 'object') {
    throw new FluteError('E_NOT_ITERABLE', `A loop cannot run over a ${typeof items}.`, {
      hint: 'Give it a list or an object. To count, write @for(let i = 0; i < n; i++).',
    })
  }
  const later = (promise: PromiseLike<unknown>): Promise<Loop> =>
    Promise.resolve(promise).then((loaded) => loopOver(loaded, outer))
  if (isThenable(items)) return later(items)
  if (isCollection(items)) return later(items.loadItems())
  if (items instanceof Attributes) return loopOver(new Map(Object.entries(items.all())), outer)
  if (items instanceof Map) return new Loop([...items.values()], [...items.keys()], outer)
  if (Symbol.iterator in items || Symbol.asyncIterator in items)
    return later(collect(items as Iterable<unknown>))
  return new Loop(Object.values(items), Object.keys(items), outer)
}

async function collect(items: Iterable<unknown> | AsyncIterable<unknown>): Promise<unknown[]> {
  const values: unknown[] = []
  for await (const item of items) if (values.push(item) > MAX_PASSES) throw endless()
  return values
}
