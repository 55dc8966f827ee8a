import { type Replacements, type ServiceKey, Token } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'

type Key = ServiceKey<unknown>

/** The services that a test has put in place of a site's own. */
export class ReplacedServices implements Replacements {
  readonly #values = new Map<Key, unknown>()

  set(key: Key, value: unknown): void {
    if (typeof key !== 'function' && !(key instanceof Token)) {
      throw new FluteError('E_USAGE', 'A service is replaced by its class or its token.', {
        hint: 'Write services: [[Gateway, fake]], or await site.replace(Gateway, fake).',
      })
    }
    this.#values.set(key, value)
  }

  /** Classes are told by their text. A token has only its name, which another may have too. */
  areCopies(a: Key, b: Key): boolean {
    return typeof a === 'function' && a.name === b.name && String(a) === String(b)
  }

  find(key: Key, isBound: (key: Key) => boolean): { value: unknown } | undefined {
    if (this.#values.has(key)) return { value: this.#values.get(key) }
    // One that is bound itself is another service, which only looks the same.
    for (const [given, value] of this.#values) {
      const isNamesake = given instanceof Token && key instanceof Token && given.name === key.name
      if ((isNamesake || this.areCopies(given, key)) && !isBound(given)) return { value }
    }
    return undefined
  }
}

/** Vitest can mock only what it loads itself, and its own refusal does not say what to do. */
export function explainMocks(): void {
  if ('__vitest_mocker__' in globalThis) return
  const refuse = (): never => {
    throw new FluteError(
      'E_USAGE',
      'vi.mock() cannot replace a file that Flute loads. Bind a service in the provider, and replace that: createTestSite({ services: [[Gateway, fake]] }), or await site.replace(Gateway, fake).',
    )
  }
  const methods = ['queueMock', 'queueUnmock', 'importActual', 'importMock', 'mockObject']
  Object.defineProperty(globalThis, '__vitest_mocker__', {
    value: Object.fromEntries(methods.map((name) => [name, refuse])),
    configurable: true,
    writable: true,
  })
}
