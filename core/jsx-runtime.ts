import type * as Preact from 'preact'
import type { Child, Component } from './components/component.ts'
import { type ElementType as AnyElementType, h } from './components/elements.ts'
import { islandOf } from './components/island-reference.ts'
import type { Markup } from './views/markup.ts'

/** What TypeScript turns a JSX element into. */
export function jsx(type: AnyElementType, props: object, key?: unknown): Markup {
  const isKeyed = key !== undefined && islandOf(type)
  return h(type, isKeyed ? { ...props, key } : props)
}

export { jsx as jsxs }

/** `<>…</>`. */
export function Fragment({ children }: { children?: Child }): Child {
  return children
}

type FieldsOf<Instance> = {
  [Name in keyof Instance as Exclude<Name, keyof Component>]?: Instance[Name]
}

type Anything = NonNullable<unknown> | null | undefined

interface AnyAttributes {
  children?: Child
  [attribute: string]: unknown
}

/** It gives the handlers in an island the types of their events, and refuses nothing. */
type Handlers<Attributes> = {
  [Name in keyof Attributes as Name extends `on${string}` ? Name : never]?:
    Attributes[Name] | Anything
}

type KnownElements = {
  [Tag in keyof Preact.JSX.IntrinsicElements]: AnyAttributes &
    Handlers<Preact.JSX.IntrinsicElements[Tag]>
}

/** An island, or a component inside one. */
type PreactComponent =
  | ((props: never) => Preact.VNode | null)
  | (new (props: never) => Preact.Component<unknown, unknown>)

/** TypeScript looks for the types of JSX in a namespace of this name, and nowhere else. */
// eslint-disable-next-line @typescript-eslint/no-namespace
export declare namespace JSX {
  type Element = Markup
  type ElementType = AnyElementType | PreactComponent
  type LibraryManagedAttributes<Type, Given> = Type extends new () => infer Instance
    ? FieldsOf<Instance> & { children?: Child; class?: unknown }
    : Given
  interface ElementChildrenAttribute {
    children: unknown
  }
  interface IntrinsicAttributes {
    key?: unknown
  }
  interface IntrinsicElements extends KnownElements {
    [element: string]: AnyAttributes
  }
}
