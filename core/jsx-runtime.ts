import type { Child, Component } from './components/component.ts'
import { type ElementType as AnyElementType, h } from './components/elements.ts'
import type { Markup } from './views/markup.ts'

/** What TypeScript turns a JSX element into. */
export function jsx(type: AnyElementType, props: object): Markup {
  return h(type, props)
}

export { jsx as jsxs }

/** `<>…</>`. */
export function Fragment({ children }: { children?: Child }): Child {
  return children
}

type FieldsOf<Instance> = {
  [Name in keyof Instance as Exclude<Name, keyof Component>]?: Instance[Name]
}

/** TypeScript looks for the types of JSX in a namespace of this name, and nowhere else. */
// eslint-disable-next-line @typescript-eslint/no-namespace
export declare namespace JSX {
  type Element = Markup
  type ElementType = AnyElementType
  type LibraryManagedAttributes<Type, Given> = Type extends new () => infer Instance
    ? FieldsOf<Instance> & { children?: Child; class?: unknown }
    : Given
  interface ElementChildrenAttribute {
    children: unknown
  }
  interface IntrinsicElements {
    [element: string]: { children?: Child; [attribute: string]: unknown }
  }
}
