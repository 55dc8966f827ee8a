import { camelCase, pascalCase } from 'change-case'
import type { FluteError } from '../kernel/errors.ts'
import { mistakes } from '../kernel/mistakes/mistakes.ts'
import { didYouMean } from '../kernel/nearest.ts'
import type { SourceText } from '../kernel/text-file.ts'
import { faultAt } from './scanner/tokens.ts'
import { namesIn, type State } from './state.ts'

/** The key under which a template's state holds its `this`. */
export const SELF = Symbol('this')

/** The member that `this.name` stands for: `helloWorld` for `hello_world`, or else a method that gets it. */
export function memberFor(component: object, name: string): string | undefined {
  if (name in component) return name
  const getter = `get${pascalCase(name)}`
  return [camelCase(name), `${getter}Property`, getter].find((each) => each in component)
}

/** The mistake of a `this.name` that stands for nothing. */
export function absentMember(
  source: SourceText,
  offset: number,
  name: string,
  component?: object,
  code = 'W_THIS',
): FluteError {
  const [message, hint] = component
    ? [
        `The component has no member "${name}".`,
        didYouMean(name, namesIn(component)) ?? 'Declare it in the class.',
      ]
    : [
        `this.${name} is nothing here: only the template of a class component has "this".`,
        `For a variable, write ${name}. A slot belongs to the template that writes it: have the component pass the value with $slots.name({ ${name} }), and take it with @slot('name', scope).`,
      ]
  return faultAt(source, offset, message, { hint, token: name }, code)
}

/** A class component, as its template sees it in `this` for the length of one render. */
export class TemplateThis {
  readonly #got: State = Object.create(null)

  constructor(readonly component: object) {}

  /** An object that has the member under `name`, if the component has it under any spelling. */
  holderOf(name: string): object | undefined {
    const component = this.component as State
    const member = memberFor(component, name)
    if (member === undefined) return undefined
    if (member === name) return component
    const value = component[member]
    const isGetter = typeof value === 'function' && member !== camelCase(name) && value.length === 0
    if (isGetter && !(name in this.#got)) this.#got[name] = value.call(component)
    if (!isGetter) this.#got[name] = typeof value === 'function' ? value.bind(component) : value
    return this.#got
  }
}

/** What a template reads `this.name` from. */
export function holderOfMember(
  state: State,
  name: string,
  source: SourceText,
  offset: number | undefined,
  strict: boolean,
): object {
  const self = state[SELF] as TemplateThis | undefined
  const holder = self?.holderOf(name)
  if (holder) return holder
  if (offset !== undefined) {
    if (self && strict)
      throw absentMember(source, offset, name, self.component, 'E_UNDEFINED_VARIABLE')
    mistakes()?.note(absentMember(source, offset, name, self?.component))
  }
  return self?.component ?? {}
}
