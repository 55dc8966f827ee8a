import { currentScope } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { joinPaths } from './route-path.ts'
import type { MiddlewareEntry, RouteDeclaration, RouteHandler, RouteOptions } from './route.ts'

type Member = string | symbol
type MethodDecorator = (method: RouteHandler, context: ClassMethodDecoratorContext) => void
type ClassOrMethodDecorator = (
  target: object,
  context: ClassDecoratorContext | ClassMethodDecoratorContext,
) => void

interface Notes {
  routes: (RouteOptions & { methods: string[]; path: string; member: Member })[]
  /** Under undefined, the class's own. */
  middleware: Map<Member | undefined, MiddlewareEntry[]>
  prefix?: { path: string; options: RouteOptions }
}

const NOTES = Symbol('controller')

function notesOf(context: ClassDecoratorContext | ClassMethodDecoratorContext): Notes {
  if (context.kind === 'method' && (context.static || context.private)) {
    throw new FluteError(
      'E_ROUTE',
      `${String(context.name)} must be an ordinary method to be a route.`,
    )
  }
  const { metadata } = context
  if (!Object.hasOwn(metadata, NOTES)) metadata[NOTES] = { routes: [], middleware: new Map() }
  return metadata[NOTES] as Notes
}

/**
 * On a method, a route for `methods` (GET unless given). On a class, a prefix for the paths and
 * names of its routes, and options that they all share.
 */
export function Route(
  path: string,
  { methods = ['GET'], ...options }: RouteOptions & { methods?: string[] } = {},
): ClassOrMethodDecorator {
  return (_, context) => {
    const notes = notesOf(context)
    if (context.kind === 'class') notes.prefix = { path, options }
    else notes.routes.push({ ...options, methods, path, member: context.name })
  }
}

const verb =
  (method: string) =>
  (path: string, options?: RouteOptions): MethodDecorator =>
    Route(path, { ...options, methods: [method] })

/**
 * Serves GET and HEAD from a method, which gets the path's parameters.
 * @example @Get('/blog/{id}', { name: 'blog.show', where: { id: '[0-9]+' } })
 */
export const Get = verb('GET')
/** Serves POST at a path, as `Get` serves GET. The request needs the CSRF token. */
export const Post = verb('POST')
/** Serves PUT at a path, as `Get` serves GET. */
export const Put = verb('PUT')
/** Serves PATCH at a path, as `Get` serves GET. */
export const Patch = verb('PATCH')
/** Serves DELETE at a path, as `Get` serves GET. */
export const Delete = verb('DELETE')

/**
 * Runs middleware before one method, or before every method of a class and of its subclasses.
 * @example @Middleware('auth', 'can:blog.edit')
 */
export function Middleware(
  ...entries: (MiddlewareEntry | MiddlewareEntry[])[]
): ClassOrMethodDecorator {
  return (_, context) => {
    const { middleware } = notesOf(context)
    const member = context.kind === 'class' ? undefined : context.name
    // Decorators apply from the bottom up, and middleware runs from the top down.
    middleware.set(member, [...entries.flat(), ...(middleware.get(member) ?? [])])
  }
}

export type ControllerClass = new () => object

function ownNotes(type: object): Notes | undefined {
  const metadata =
    Object.hasOwn(type, Symbol.metadata) && (type as ControllerClass)[Symbol.metadata]
  return metadata && Object.hasOwn(metadata, NOTES) ? (metadata[NOTES] as Notes) : undefined
}

/** The middleware of a class, or of one of its methods, after that of its ancestors. */
export function middlewareAt(type: object | null, member?: Member): MiddlewareEntry[] {
  if (!type) return []
  return [
    ...middlewareAt(Object.getPrototypeOf(type), member),
    ...(ownNotes(type)?.middleware.get(member) ?? []),
  ]
}

/** What a route needs to call a controller's method, on an instance made for the request. */
export function actionOf(
  type: ControllerClass,
  member: Member,
): Pick<RouteDeclaration, 'handler' | 'action' | 'controller'> & { middleware: MiddlewareEntry[] } {
  const action = `${type.name}.${String(member)}`
  if (typeof type.prototype[member] !== 'function')
    throw new FluteError('E_ROUTE', `There is no method ${action}.`)
  return {
    action,
    middleware: [...middlewareAt(type), ...middlewareAt(type, member)],
    controller: type,
    handler: (parameters) =>
      (currentScope().make(type) as Record<Member, RouteHandler>)[member]!(parameters),
  }
}

/** The routes that a class's decorators declare. Anything else gives none. */
export function routesOf(value: unknown): RouteDeclaration[] {
  const notes = typeof value === 'function' ? ownNotes(value) : undefined
  const shared = notes?.prefix?.options ?? {}
  return (notes?.routes ?? []).map(({ member, ...own }) => {
    const action = actionOf(value as ControllerClass, member)
    const path = joinPaths(notes!.prefix?.path ?? '', own.path)
    return {
      ...shared,
      ...own,
      ...action,
      path,
      name: own.name && (shared.name ?? '') + own.name,
      where: { ...applicable(shared.where, path), ...own.where },
      defaults: { ...shared.defaults, ...own.defaults },
      data: { ...shared.data, ...own.data },
      middleware: [...(shared.middleware ?? []), ...action.middleware, ...(own.middleware ?? [])],
    }
  })
}

function applicable(where: RouteOptions['where'] = {}, path: string): RouteOptions['where'] {
  return Object.fromEntries(
    Object.entries(where).filter(([name]) => new RegExp(`\\{${name}[?*]?\\}`).test(path)),
  )
}
