import type { Container } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import type { Component } from './component.ts'

const providedEarly = new WeakSet<Component>()

/**
 * Makes a component. If a field asks for a service that nothing outside has bound, its own `provide()` goes
 * first. Only then, since a field may well want the outer service that `provide()` replaces for the children.
 */
export function makeComponent<T extends Component>(type: new () => T, scope: Container): T {
  try {
    return scope.make(type)
  } catch (error) {
    const { provide } = type.prototype as Component
    if (!provide || !(error instanceof FluteError) || error.code !== 'E_SERVICE_MISSING')
      throw error
    if (/\b(this|super)\b/.test(String(provide))) {
      const hint = `${error.hint} A provide() that uses "this" runs after the fields are made, so ask for what it binds in mount().`
      throw Object.assign(error, { hint })
    }
    provide(scope)
    const instance = scope.make(type)
    providedEarly.add(instance)
    return instance
  }
}

/** Runs `provide()`, unless making the component has done so. */
export function provideFor(instance: Component, scope: Container): void {
  if (!providedEarly.has(instance)) instance.provide?.(scope)
}
