import { Assets } from '../assets/assets.ts'
import { Hooks } from '../components/hooks/hooks.ts'
import { EntitySet } from '../database/entity-set.ts'
import { Contributor } from '../features/widgets/widgets.ts'
import { MiddlewareTable } from '../http/routing/middleware.ts'
import { Routes } from '../http/routing/routes.ts'
import { Boundary } from '../kernel/boundary/boundary.ts'
import { type CodeLoader, subclassesIn } from '../kernel/code-loader.ts'
import type { Container } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import type { Logger } from '../kernel/logs.ts'
import { Names } from '../kernel/names/names.ts'
import { describeError, type Problem } from '../kernel/problem.ts'
import { blaming } from './conventions.ts'
import { ModuleContext } from './module-context.ts'
import { ModuleEntities } from './module-entities.ts'
import type { Plan } from './plan.ts'
import { ModuleServiceProvider } from './provider.ts'

export interface ModuleFailure {
  key: string
  error: unknown
  problem: Problem
}

interface Loaded {
  context: ModuleContext
  providers: ModuleServiceProvider[]
}

/** Runs the code of a plan's modules against the container of one build. */
export class ModuleLoader {
  readonly #container: Container
  readonly #code: CodeLoader
  readonly #timeLimit: number
  readonly #booted: { key: string; provider: ModuleServiceProvider }[] = []
  readonly #entities: ModuleEntities

  constructor(container: Container, code: CodeLoader, timeLimit: number) {
    this.#container = container
    this.#code = code
    this.#entities = new ModuleEntities(container.get(EntitySet), container.get(Names))
    this.#timeLimit = timeLimit
  }

  /** Stops at the first module that fails. The build is then spoilt, and must be thrown away. */
  async load(plan: Plan): Promise<ModuleFailure | undefined> {
    const modules = plan.order.map(({ module, enabled }): Loaded => ({
      context: new ModuleContext(module, enabled, this.#container, this.#code),
      providers: [],
    }))
    const steps = [
      ...modules.map((each) => ({
        ...each,
        phase: 'Loading and register()',
        run: () => this.#register(each),
      })),
      ...modules
        .filter(({ context }) => context.enabled)
        .map((each) => ({ ...each, phase: 'boot()', run: () => this.#boot(each) })),
    ]
    try {
      for (const { context, phase, run } of steps) {
        const inScope = (): void | Promise<void> =>
          this.#container.scope((scope) =>
            scope
              .value(ModuleContext, context)
              .value(Contributor, context)
              .run(() => new Boundary(phase).call(run, { limit: this.#timeLimit })),
          )
        try {
          await inScope()
        } catch (error) {
          const entry = context.path(context.module.manifest.providers[0] ?? 'module.json')
          return { key: context.key, error, problem: { file: entry, ...describeError(error) } }
        }
      }
      return undefined
    } finally {
      for (const { context } of modules) context.close()
    }
  }

  async shutDown(log: Logger): Promise<void> {
    for (const { key, provider } of this.#booted.splice(0).reverse()) {
      try {
        await this.#container.scope(() =>
          new Boundary('shutdown()').call(() => provider.shutdown(), { limit: this.#timeLimit }),
        )
      } catch (error) {
        log.error(`The module "${key}" failed to shut down.`, { error })
      }
    }
  }

  async #register({ context, providers }: Loaded): Promise<void> {
    await this.#entities.add(context)
    const { providers: files } = context.module.manifest
    if (files.length === 0) providers.push(new ModuleServiceProvider())
    for (const file of files.map((name) => context.path(name))) {
      const exports = await this.#code.import(file)
      const types = subclassesIn(
        exports.default ? { default: exports.default } : exports,
        ModuleServiceProvider,
      )
      if (types.length === 0) {
        throw new FluteError(
          'E_PROVIDER',
          'This file exports no class that extends ModuleServiceProvider.',
          { place: { file } },
        )
      }
      providers.push(...types.map((Provider) => new Provider()))
    }
    for (const provider of providers) await provider.register(this.#container)
  }

  async #boot({ context, providers }: Loaded): Promise<void> {
    this.#container.get(Assets).finder.addModule(context.key, context.module.folder)
    this.#container.get(Hooks).addManifest(context.module.manifest.hooks, context.key)
    for (const provider of providers) {
      this.#booted.push({ key: context.key, provider })
      await provider.boot(this.#container)
      await context.settle()
      for (const Extension of provider.extensions) await new Extension().register(this.#container)
    }
    await context.settle()
    for (const route of this.#container
      .get(Routes)
      .all.filter(({ owner }) => owner === context.key)) {
      await blaming(
        route.declared.file!,
        () => void this.#container.get(MiddlewareTable).pipelineOf(route),
      )
    }
  }
}
