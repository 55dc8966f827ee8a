import path from 'node:path'
import { Registrar } from '../features/registrar.ts'
import type { CodeLoader } from '../kernel/code-loader.ts'
import type { Container } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import type { ModulePackage } from './manifest.ts'

/** One module's part in one build of the site. */
export class ModuleContext {
  readonly key: string
  readonly registrar: Registrar
  readonly #tasks = new Map<string, Promise<void>>()
  #last: Promise<void> = Promise.resolve()
  #open = true

  constructor(
    readonly module: ModulePackage,
    readonly enabled: boolean,
    readonly container: Container,
    readonly code: CodeLoader,
  ) {
    this.key = module.key
    this.registrar = new Registrar(container, this)
  }

  path(...parts: string[]): string {
    return path.resolve(this.module.folder, ...parts)
  }

  /** False for a disabled module, which binds services and adds nothing else. */
  mayContribute(): boolean {
    if (this.#open) return this.enabled
    throw new FluteError('E_TOO_LATE', `"${this.key}" adds to the site after it has booted.`, {
      hint: 'A built site never changes. Do this in boot(), before its promise resolves.',
    })
  }

  /** Does a piece of loading once, after those asked for earlier, whether or not it is awaited. */
  load(name: string, task: () => Promise<void>): Promise<void> {
    if (!this.mayContribute()) return Promise.resolve()
    if (!this.#tasks.has(name)) {
      this.#last = this.#last.then(task)
      // A failure that the provider does not await still fails the module, in settle().
      this.#last.catch(() => {})
      this.#tasks.set(name, this.#last)
    }
    return this.#tasks.get(name)!
  }

  settle(): Promise<void> {
    return this.#last
  }

  close(): void {
    this.#open = false
  }
}
