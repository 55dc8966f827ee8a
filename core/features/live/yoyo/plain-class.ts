import { propName, type Props } from '../../../components/component-call.ts'
import { isPlainObject } from '../../../kernel/plain-data.ts'
import { declaredMembers } from '../decorators.ts'
import { type LiveClass, LiveComponent } from '../live-component.ts'

const HOOKS =
  /^(constructor|render|mount|hydrated|updated|beforeRender|viewData|placeholder|provide|cacheKey|validate)$/

/** What a class says of itself as Yoyo's do: in lists, or by having no decorators. */
export interface PlainClass {
  /** It has one of the lists. */
  listed: boolean
  /** It has no `@Prop()` and no `@Action()`. */
  undecorated: boolean
  queryString: string[]
  listeners: Record<string, string>
  /** The fields that are kept once it is taken for one of Yoyo's. */
  fields: string[]
  methods: string[]
  /** Entries that name no member. A list with one may be the class's own data, and is left alone. */
  strays: [list: string, entry: string][]
}

const methodsByClass = new WeakMap<LiveClass, string[]>()

/** A class's own methods, without those that Flute calls. */
function methodsOf(type: LiveClass): string[] {
  if (!methodsByClass.has(type)) {
    const names: string[] = []
    for (let at = type.prototype; at !== LiveComponent.prototype; at = Object.getPrototypeOf(at)) {
      for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(at)))
        if (typeof value === 'function' && !HOOKS.test(name)) names.push(name)
    }
    methodsByClass.set(type, names)
  }
  return methodsByClass.get(type)!
}

/** Tells data from a service or a function, which the constructor makes anew in each request. */
function isData(value: unknown, seen = new Set<unknown>()): boolean {
  if (Object(value) !== value) return typeof value !== 'symbol'
  if (value instanceof Date || seen.has(value)) return true
  const isCollection = Array.isArray(value) || value instanceof Map || value instanceof Set
  if (!isCollection && !isPlainObject(value)) return false
  const parts: unknown[] = isCollection ? [...value] : Object.values(value)
  return parts.every((part) => isData(part, seen.add(value)))
}

/** The method for each event. In a list, an event calls the method of its own name. */
export function listenersIn(written: unknown): Record<string, string> {
  const pairs = [written ?? []].flat().flatMap((each: unknown): [string, string][] => {
    if (typeof each === 'string') return [[each, propName(each)]]
    return isPlainObject(each) ? Object.entries(each as Record<string, string>) : []
  })
  return Object.fromEntries(pairs.map(([event, to]) => [event, to === 'render' ? 'refresh' : to]))
}

export function readPlainClass(type: LiveClass, component: LiveComponent): PlainClass {
  const { props, actions } = declaredMembers(type)
  const own = component as unknown as Props
  const strays: PlainClass['strays'] = []
  const taken: string[] = []
  const take = (list: string, entries: unknown, exists: (name: string) => boolean): string[] => {
    if (props.has(list) || !Array.isArray(entries) || entries.length === 0) return []
    if (!entries.every((each) => typeof each === 'string')) return []
    const unknown = entries.filter((each) => !exists(each))
    for (const entry of unknown) strays.push([list, entry])
    if (unknown.length > 0) return []
    taken.push(list)
    return entries
  }
  const isField = (name: string): boolean => Object.hasOwn(own, name)
  const isMethod = (name: string): boolean => name === 'refresh' || typeof own[name] === 'function'
  const listed = take('props', own.props, isField)
  const queryString = take('queryString', own.queryString, isField)
  const listeners = typeof own.listeners === 'object' ? listenersIn(own.listeners) : {}
  const listens = take('listeners', Object.values(listeners), isMethod).length > 0
  const unlisted =
    props.size > 0
      ? []
      : Object.keys(own).filter((name) => !taken.includes(name) && isData(own[name]))
  return {
    listed: taken.length > 0,
    undecorated: props.size + actions.size === 0,
    queryString,
    listeners: listens ? listeners : {},
    fields: [...listed, ...queryString, ...unlisted].filter((name) => !props.has(name)),
    methods: methodsOf(type),
    strays,
  }
}
