import type { z } from 'zod'
import { FluteError } from '../../kernel/errors.ts'
import { lifetimeOf } from './lifetime.ts'
import { type LiveClass, LiveComponent } from './live-component.ts'
import { YoyoMethods } from './yoyo/methods.ts'

/** Keeps a value of your own type between requests. */
export interface Hydrator<Value> {
  dehydrate(value: Value): unknown
  /** For a writable prop it also gets what the browser sent, and throws if that is wrong. */
  hydrate(kept: never): Value | Promise<Value>
}

type ScalarType =
  | StringConstructor
  | NumberConstructor
  | BooleanConstructor
  | BigIntConstructor
  | DateConstructor
  | typeof File

export interface PropOptions {
  /** Whether the browser may change it; for an object or an entity, the fields that it may change. */
  writable?: boolean | string[]
  /** Mirrors it in the query string, under its own name or this one. A visitor can then set it there. */
  url?: boolean | string
  /** What the browser's text becomes, where the first value does not show it. `[Number]` is a list. */
  type?: ScalarType | [ScalarType]
  hydrator?: Hydrator<unknown>
}

export interface Members {
  props: Map<string, PropOptions>
  /** The schemas of each action's arguments. */
  actions: Map<string, z.ZodType[]>
}

const MEMBERS = Symbol('live members')

/** A subclass's metadata inherits from its parent's, so it starts from a copy of that. */
function membersFor(context: ClassFieldDecoratorContext | ClassMethodDecoratorContext): Members {
  const { metadata, name } = context
  if (context.static || context.private || typeof name !== 'string') {
    throw new FluteError(
      'E_LIVE_MEMBER',
      `${String(name)} is static or private, so it can be no prop or action.`,
    )
  }
  if (
    (name in LiveComponent.prototype && !Object.hasOwn(YoyoMethods.prototype, name)) ||
    /^(refresh|render|mount|hydrated|updated|placeholder)$/.test(name)
  ) {
    throw new FluteError(
      'E_LIVE_MEMBER',
      `A live component already has a member named "${name}".`,
      {
        hint: 'Give the prop or the action another name.',
      },
    )
  }
  if (!Object.hasOwn(metadata, MEMBERS)) {
    const inherited = metadata[MEMBERS] as Members | undefined
    metadata[MEMBERS] = { props: new Map(inherited?.props), actions: new Map(inherited?.actions) }
  }
  return metadata[MEMBERS] as Members
}

export function declaredMembers(type: LiveClass): Members {
  return (type[Symbol.metadata]?.[MEMBERS] as Members) ?? { props: new Map(), actions: new Map() }
}

/**
 * Keeps a field of a live component between requests.
 * @example @Prop({ writable: true, url: true }) search = ''
 */
export function Prop(
  options: PropOptions = {},
): (value: undefined, context: ClassFieldDecoratorContext) => void {
  return (_, context) => void membersFor(context).props.set(String(context.name), options)
}

/**
 * Lets the browser call a method. A visitor can send any arguments, so give a schema for each.
 * @example @Action(z.int()) remove(id: number): void { … }
 */
export function Action(
  ...schemas: z.ZodType[]
): (method: (...args: never[]) => unknown, context: ClassMethodDecoratorContext) => void {
  return (_, context) => void membersFor(context).actions.set(String(context.name), schemas)
}

/**
 * Keeps the result of a getter, or of a method for each list of arguments, until the request ends
 * or the component calls `forget()`.
 */
export function Computed(): <Member extends (...args: never[]) => unknown>(
  member: Member,
  context: ClassGetterDecoratorContext | ClassMethodDecoratorContext,
) => Member {
  return (member, { name }) =>
    function (this: object, ...args: never[]): unknown {
      return lifetimeOf(this).compute(name, args, () => member.apply(this, args))
    } as typeof member
}
