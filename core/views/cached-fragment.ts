import { randomBytes } from 'node:crypto'
import { Cache, type CacheLifetime } from '../cache/cache.ts'
import { inTransaction, withOwnEntityManager } from '../database/remember.ts'
import { inject, injectIfBound, Token } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import { type Fragment, Ids } from './fragment.ts'
import type { Frame } from './frame.ts'

/** Set inside a live component, whose own state no key would cover. */
export const Uncached = new Token<boolean>('Uncached')

/** Stands for the start of a stored fragment's ids, which differs in each place where it is shown. */
const ID_PREFIX = `i${randomBytes(12).toString('hex')}`

/**
 * Renders a fragment, or replays a stored one with its pushes.
 * @param key Gives all that the fragment is handed, or undefined if that cannot be made a key.
 */
export function cachedFragment(
  key: () => string | undefined,
  lifetime: CacheLifetime,
  produce: () => unknown,
  caller: Frame,
): Promise<Fragment> {
  const { views } = caller.rendering
  const cache = inject(Cache)
  const name =
    lifetime && cache.enabled && !injectIfBound(Uncached) && !inTransaction() ? key() : undefined
  return name === undefined
    ? views.fragment(produce, caller)
    : storedFragment(name, lifetime, produce, caller)
}

async function storedFragment(
  name: string,
  lifetime: CacheLifetime,
  produce: () => unknown,
  caller: Frame,
): Promise<Fragment> {
  const { views } = caller.rendering
  const prefix = inject(Ids).next()
  const render = (): Promise<Fragment> => views.fragment(produce, caller, new Ids(`${ID_PREFIX}-`))
  const { value } = await inject(Cache).get<Fragment>(`fragment ${name}`, {
    lifetime,
    produce: (scope) =>
      withOwnEntityManager(scope).run(
        () => views.tracer?.trace({ kind: 'fragment' }, render) ?? render(),
      ),
    pack: (fragment) => [
      fragment,
      fragment.pushes.reduce((size, { html }) => size + html.length + 50, fragment.html.length) * 2,
    ],
  })
  views.tracer?.replay(value)
  const placed = (html: string): string => html.replaceAll(ID_PREFIX, prefix)
  return {
    html: placed(value.html),
    pushes: value.pushes.map((push) => ({
      ...push,
      html: placed(push.html),
      key: push.key && placed(push.key),
    })),
  }
}

export function assertLifetime(lifetime: unknown, subject: string): void {
  if (
    lifetime === undefined ||
    typeof lifetime === 'boolean' ||
    (typeof lifetime === 'number' && lifetime >= 0)
  )
    return
  throw new FluteError(
    'E_CACHE_LIFETIME',
    `The cache of ${subject} is ${JSON.stringify(lifetime)}.`,
    { hint: 'Write true, or a number of seconds.' },
  )
}
