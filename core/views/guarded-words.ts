import { Boundary, withGuarded } from '../kernel/boundary/boundary.ts'
import { Countdown } from '../kernel/boundary/countdown.ts'
import type { Directive, DirectiveBody } from './directive.ts'

/** A module's or a theme's helper, behind its boundary. */
export function guardedHelper(name: string, value: unknown, owner: string): unknown {
  if (typeof value !== 'function') return value
  return new Boundary(`The helper "${name}"`, owner).rendering(value as () => unknown)
}

/** The same for a directive. What stands inside a block is the template's, and is not timed with it. */
export function guardedDirective(directive: Directive, owner: string): Directive {
  const boundary = new Boundary(`The directive @${directive.name}`, owner)
  return withGuarded(directive, ['run'], (run) => {
    if (!directive.block) return boundary.rendering(run)
    return function (this: unknown, ...args: unknown[]) {
      const countdown = new Countdown()
      const body = args[0] as DirectiveBody
      if (body instanceof AsyncFunction)
        args[0] = (...given: Parameters<DirectiveBody>) => countdown.apart(() => body(...given))
      return boundary.callInRender(run, this, args, countdown)
    }
  })
}

const AsyncFunction = (async () => {}).constructor
