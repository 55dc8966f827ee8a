import { camelCase, snakeCase } from 'change-case'
import type { Props } from '../../../components/component-call.ts'
import { Component, UNLISTED } from '../../../components/component.ts'
import { flashedErrors } from '../../../http/feedback.ts'
import { redirect, type Redirect } from '../../../http/redirect.ts'
import { inject } from '../../../kernel/container.ts'
import { FluteError } from '../../../kernel/errors.ts'
import { mistakes } from '../../../kernel/mistakes/mistakes.ts'
import { defineLazy } from '../../../views/state.ts'
import { view, type View } from '../../../views/view.ts'
import { Views } from '../../../views/views.ts'
import { lifetimeOf } from '../lifetime.ts'

/** The whole name of the view that a component of `owner` knows by a short one. */
export function viewNameOf(views: Views, owner: string, name: string): string | undefined {
  return ['components.', 'yoyo.', '']
    .map((folder) => `${owner}::${folder}${name}`)
    .find((each) => views.knows(each) || views.finder.find(each))
}

const METHODS = {
  view(given?: string, data?: object): View {
    const name = given ?? lifetimeOf(this).name
    return view(viewNameOf(inject(Views), lifetimeOf(this).owner, name) ?? name, data)
  },

  set(name: string | Props, value?: unknown): object {
    Object.assign(lifetimeOf(this).data, typeof name === 'string' ? { [name]: value } : name)
    return this
  },

  redirect(address?: string): Redirect {
    const lifetime = lifetimeOf(this)
    if (!lifetime.updating) {
      mistakes()?.note(
        new FluteError(
          'W_LIVE_REDIRECT',
          "this.redirect() does nothing in a page's first render.",
          {
            hint: "Call it in an action, or return redirect(…) from the page's controller.",
          },
        ),
      )
    }
    return (lifetime.redirect = redirect(address))
  },

  forgetComputed(...given: (string | string[])[]): void {
    const { computed } = lifetimeOf(this)
    if (given.length === 0) computed.clear()
    for (const name of given.flat())
      for (const each of [name, camelCase(name)]) computed.delete(each)
  },

  forgetComputedWithArgs(name: string, ...args: unknown[]): void {
    const lifetime = lifetimeOf(this)
    for (const each of [name, camelCase(name)])
      lifetime.computed.get(each)?.delete(lifetime.keyOf(args))
  },

  /** It prints as its message. */
  getError(field: string): { message: string; toString(): string } | undefined {
    const message = flashedErrors().first(field)
    return message === undefined ? undefined : { message, toString: () => message }
  },

  hasError: (field: string): boolean => flashedErrors().has(field),
}

/** A pattern that `Name` fits, since an index signature takes no plain name. */
type Only<Name extends string> = `${Name}${string}` & `${string}${Name}`

/**
 * Yoyo's spellings of what a live component can do. A component may have a member of its own under
 * any of these names, of any type, which a declared method would forbid.
 */
export abstract class YoyoMethods extends Component {
  [
    name:
      | Only<'view' | 'set' | 'redirect' | 'componentName' | 'getError' | 'hasError'>
      | Only<'forgetComputed' | 'forgetComputedWithArgs'>
      | `${Lowercase<string>}_${Lowercase<string>}` // eslint-disable-next-line @typescript-eslint/no-explicit-any -- No other type admits every member.
  ]: any
}

for (const [name, method] of Object.entries(METHODS))
  Object.defineProperty(YoyoMethods.prototype, name, {
    value: method,
    writable: true,
    configurable: true,
  })
defineLazy(YoyoMethods.prototype, 'componentName', function () {
  return lifetimeOf(this).name
})
UNLISTED.add(YoyoMethods.prototype)

/** Gives a component `hello_world` and `helloWorld` for its `getHelloWorldProperty()`. */
export function defineComputed(component: object, methods: string[]): void {
  for (const method of methods) {
    const word = /^get(\w+)Property$/.exec(method)?.[1]
    if (!word) continue
    const work = Reflect.get(component, method) as (...args: unknown[]) => unknown
    const read = (...args: unknown[]): unknown =>
      lifetimeOf(component).compute(camelCase(word), args, () => work.apply(component, args))
    for (const name of [camelCase(word), snakeCase(word)])
      if (!(name in component)) defineLazy(component, name, () => (work.length > 0 ? read : read()))
  }
}
