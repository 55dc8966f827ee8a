import path from 'node:path'
import { Registrar } from '../features/registrar.ts'
import type { RouteDeclaration } from '../http/routing/route.ts'
import type { CodeLoader } from '../kernel/code-loader.ts'
import { type Container, Token } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import type { FolderKind } from '../kernel/names/folders.ts'
import type { ModulePackage } from './manifest.ts'

/** For each module, the kinds of folder that its providers have asked for. */
export const WantedFolders = new Token<Map<string, Set<FolderKind>>>('WantedFolders')

/** One module's part in one build of the site. */
export class ModuleContext {
  readonly key: string
  readonly registrar: Registrar
  /** The kinds of folder that its providers have asked for. */
  readonly wanted = new Set<FolderKind>()
  /** What `router()` has declared outside a route file, until the provider has booted. */
  readonly routes: RouteDeclaration[] = []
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

  /** Lets loading go on after a failure that has been dealt with. */
  recover(): void {
    this.#last = this.#last.catch(() => {})
    this.routes.length = 0
  }

  close(): void {
    this.#open = false
  }
}
