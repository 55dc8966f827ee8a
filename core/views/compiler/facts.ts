export type ReferenceKind =
  | 'view'
  | 'layout'
  | 'component'
  | 'widget'
  | 'route'
  | 'route-guard'
  | 'asset'
  | 'public-file'
  | 'hook'
  | 'phrase'
  | 'region'
  | 'section'
  | 'stack'

/** A name that a template spells out, and that `flute check` can therefore look up. */
export interface Reference {
  kind: ReferenceKind
  name: string
  offset: number
  /** Names that would do as well. */
  alternatives?: string[]
  /** The template asks `hasRoute()` about this route, so it may be absent. */
  guarded?: boolean
  /** Edge's `@component` also takes the name of any view. */
  orView?: boolean
  /** For a component: the props and slots given, when all are known, and those given as text. */
  given?: string[]
  literals?: Record<string, string>
  /** The props that are written as functions. */
  functions?: string[]
}

/** What is known of a template without rendering it. */
export interface Facts {
  references: Reference[]
  /** Set by `@props`: for each prop, the JavaScript of its schema or default, if that is constant. */
  schemas?: Record<string, string>
  /** The names that it takes from its data or the helpers, other than to call them. */
  variables?: string[]
  /** What it reads from `this`. */
  members?: { name: string; offset: number }[]
  /** It has an `@extends`. */
  extends?: boolean
  /** It uses Edge's `$slots` or `@inject`, so its slots must wait until it asks for them. */
  lazySlots?: boolean
}

/** The helpers whose first argument names something. */
export const NAMING_HELPERS = new Map<string, ReferenceKind>([
  ['route', 'route'],
  ['hasRoute', 'route-guard'],
  ['__', 'phrase'],
  ['view', 'view'],
  ['widget', 'widget'],
  ['component', 'component'],
  ['asset', 'public-file'],
  ['assetUrl', 'asset'],
])
