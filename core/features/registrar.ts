import { type FieldType, FieldTypeTable } from '../fields/field-types.ts'
import { Addresses, type Fallback } from '../http/addresses/addresses.ts'
import type { Locate } from '../http/addresses/former-addresses.ts'
import { MiddlewareTable, runMiddleware } from '../http/routing/middleware.ts'
import type { MiddlewareFunction, RouteDeclaration } from '../http/routing/route.ts'
import { Routes } from '../http/routing/routes.ts'
import { type RequestStep, RequestSteps } from '../http/steps/request-steps.ts'
import { Boundary, withGuarded } from '../kernel/boundary/boundary.ts'
import type { Container, ServiceKey } from '../kernel/container.ts'
import { EventBus, type Events, type Listener } from '../kernel/events.ts'
import type { ReferenceKind } from '../views/compiler/facts.ts'
import { Views, type Vocabulary } from '../views/views.ts'
import { type Check, Checks, type NameCheck } from './checks.ts'
import { Permissions } from './permissions.ts'
import { ViewContributions } from './view-contributions.ts'

/** Whose parts are being added. */
export interface Owner {
  key: string
  path(...parts: string[]): string
  /** False while it may only bind services, as for a disabled module. */
  mayContribute(): boolean
}

/** The calls by which Flute's own features and modules' providers alike add to a build. */
export class Registrar extends ViewContributions {
  protected readonly namespace: string
  readonly #container: Container
  readonly #owner: Owner

  constructor(container: Container, owner: Owner) {
    super()
    this.#container = container
    this.#owner = owner
    this.namespace = owner.key
  }

  path(...parts: string[]): string {
    return this.#owner.path(...parts)
  }

  /** Adds to any registry, such as one that another feature has bound. */
  contribute<Registry>(
    registry: ServiceKey<Registry>,
    add: (registry: Registry, owner: string) => void,
  ): void {
    if (this.#owner.mayContribute()) add(this.#container.get(registry), this.#owner.key)
  }

  addVocabulary(vocabulary: Vocabulary): void {
    this.contribute(Views, (views, owner) => views.learn(owner, vocabulary))
  }

  addPermission(key: string, label: string, forMembers?: boolean): void {
    this.contribute(Permissions, (all, owner) =>
      all.add(key, { key, label, owner, ...(forMembers && { forMembers }) }, owner),
    )
  }

  addFieldType(name: string, type: FieldType): void {
    this.contribute(FieldTypeTable, (types, owner) => {
      const boundary = new Boundary(`The field type "${name}"`, owner)
      const guarded = withGuarded(type, ['blank', 'parse', 'toInput', 'describe'], (each, step) =>
        boundary[step === 'describe' ? 'waiting' : 'immediate'](each.bind(type)),
      )
      types.add(name, guarded, owner)
    })
  }

  listen<Name extends keyof Events>(name: Name, listener: Listener<Name>): void {
    this.contribute(EventBus, (events, owner) => events.on(name, listener, owner))
  }

  addRoute(route: RouteDeclaration): void {
    this.contribute(Routes, (routes, owner) => routes.add(route, owner))
  }

  addFallback(fallback: Fallback): void {
    this.contribute(Addresses, (addresses, owner) => addresses.addFallback(fallback, owner))
  }

  addFormerAddresses(kind: string, locate: Locate): void {
    this.contribute(Addresses, ({ former }, owner) => former.addKind(kind, locate, owner))
  }

  /** @param form What its parameters must look like, and an example. */
  addMiddleware(name: string, middleware: MiddlewareFunction, form?: [RegExp, string]): void {
    this.contribute(MiddlewareTable, (table, owner) => table.add(name, middleware, owner, form))
  }

  /** @param before The name of the step that it goes before, and so around. */
  addStep(step: RequestStep, before?: string): void {
    this.contribute(RequestSteps, (steps) => steps.add(step, before))
  }

  addGlobalMiddleware(middleware: MiddlewareFunction): void {
    const boundary = new Boundary('A global middleware', this.#owner.key)
    const run: RequestStep['run'] = ({ context }, next) =>
      runMiddleware({ run: middleware, boundary }, context, next)
    this.addStep({ name: `middleware of ${this.#owner.key}`, run }, 'route')
  }

  addCheck(check: Check): void {
    this.contribute(Checks, ({ all }) => all.push(check))
  }

  addNameCheck(kind: ReferenceKind, check: NameCheck): void {
    this.contribute(Checks, ({ names }) => names.set(kind, check))
  }
}
