import path from 'node:path'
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
import { tolerate } from '../kernel/mistakes/tolerate.ts'
import { providerFiles } from '../kernel/names/folders.ts'
import { Names } from '../kernel/names/names.ts'
import { describeError, type Problem } from '../kernel/problem.ts'
import { blaming } from './conventions.ts'
import { ModuleContext, WantedFolders } from './module-context.ts'
import { ModuleEntities } from './module-entities.ts'
import { loadOtherFolders } from './other-folders.ts'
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
  /** Those that no manifest names, from a folder of PHP Flute's, with their files. */
  found: Map<ModuleServiceProvider, string>
}

interface Step {
  context: ModuleContext
  phase: string
  run: () => Promise<void>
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
      found: new Map(),
    }))
    const enabled = modules.filter(({ context }) => context.enabled)
    const foreign = (all: Loaded[]): Loaded[] =>
      all.filter(({ context }) => context.module.origin !== 'bundled')
    const stepsOf = (phase: string, all: Loaded[], work: (each: Loaded) => Promise<void>): Step[] =>
      all.map((each) => ({ context: each.context, phase, run: () => work(each) }))
    const steps = [
      ...stepsOf('Loading and register()', modules, (each) => this.#register(each)),
      ...stepsOf('Loading and register()', foreign(modules), (each) => this.#registerOthers(each)),
      ...stepsOf('boot()', enabled, (each) => this.#boot(each)),
      ...stepsOf('boot()', foreign(enabled), (each) => this.#bootOthers(each)),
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
      this.#container.value(
        WantedFolders,
        new Map(modules.map(({ context }) => [context.key, context.wanted])),
      )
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
      const types = await this.#providersIn(file)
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

  async #providersIn(file: string): Promise<(new () => ModuleServiceProvider)[]> {
    const exports = await this.#code.import(file)
    return subclassesIn(
      exports.default ? { default: exports.default } : exports,
      ModuleServiceProvider,
    )
  }

  async #registerOthers({ context, found }: Loaded): Promise<void> {
    const { manifest, folder } = context.module
    await this.#entities.addOthers(context)
    for (const file of manifest.providers.length > 0 ? [] : providerFiles(folder)) {
      await tolerate(file, async () => {
        for (const Provider of await this.#providersIn(file)) {
          const provider = new Provider()
          await provider.register(this.#container)
          await context.settle()
          found.set(provider, file)
        }
      })
      context.recover()
    }
  }

  async #bootOthers({ context, found }: Loaded): Promise<void> {
    for (const [provider, file] of found) {
      await tolerate(file, () => this.#bootProviders(context, [provider]))
      context.recover()
    }
    await loadOtherFolders(context)
  }

  async #boot({ context, providers }: Loaded): Promise<void> {
    this.#container.get(Assets).finder.addModule(context.key, context.module.folder)
    this.#container
      .get(Hooks)
      .addManifest(
        context.module.manifest.hooks,
        context.key,
        path.join(context.module.folder, 'module.json'),
      )
    await this.#bootProviders(context, providers)
  }

  async #bootProviders(context: ModuleContext, providers: ModuleServiceProvider[]): Promise<void> {
    for (const provider of providers) {
      this.#booted.push({ key: context.key, provider })
      await provider.boot(this.#container)
      await context.settle()
      for (const Extension of provider.extensions) await new Extension().register(this.#container)
    }
    await context.settle()
    const file = context.path(context.module.manifest.providers[0] ?? 'module.json')
    for (const route of context.routes.splice(0)) context.registrar.addRoute({ ...route, file })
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
