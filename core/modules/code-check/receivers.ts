import type { Node } from 'estree'
import { Component } from '../../components/component.ts'
import { Migration } from '../../database/migration.ts'
import { Paginator } from '../../database/paginator.ts'
import { FormComponent } from '../../features/admin/form-component.ts'
import { Auth } from '../../features/auth/auth.ts'
import { LiveComponent } from '../../features/live/live-component.ts'
import { AbstractThemeLoader } from '../../features/themes/theme-loader.ts'
import { Widgets } from '../../features/widgets/widgets.ts'
import { ErrorBag } from '../../http/feedback.ts'
import { Redirect } from '../../http/redirect.ts'
import { Response } from '../../http/replies.ts'
import { Request } from '../../http/request.ts'
import { BaseController } from '../../http/routing/controller.ts'
import { Session } from '../../http/session.ts'
import { View } from '../../views/view.ts'
import { ModuleServiceProvider } from '../provider.ts'
import { RouteBuilder, Router } from '../router.ts'
import { declaresRoute, isRouter } from './kinds.ts'
import type { Project } from './project.ts'
import type { NodeOf } from './source.ts'
import { classAround, membersOf, nameOf } from './syntax.ts'

/** The real thing behind each receiver whose methods are all known, and behind each base class. */
export const PROTOTYPES: Record<string, object | undefined> = {
  request: Request.prototype,
  response: Response.prototype,
  redirect: Redirect.prototype,
  session: Session.prototype,
  auth: Auth.prototype,
  view: View.prototype,
  widgets: Widgets.prototype,
  errors: ErrorBag.prototype,
  paginator: Paginator.prototype,
  router: Router.prototype,
  route: RouteBuilder.prototype,
  transaction: Promise.prototype,
  query: Object.prototype,
  body: Object.prototype,
  files: Function.prototype,
  headers: Object.prototype,
  BaseController: BaseController.prototype,
  Component: Component.prototype,
  LiveComponent: LiveComponent.prototype,
  FormComponent: FormComponent.prototype,
  ModuleServiceProvider: ModuleServiceProvider.prototype,
  AbstractThemeLoader: AbstractThemeLoader.prototype,
  Migration: Migration.prototype,
}

const HELPER = /^(request|response|redirect|session|auth|view|widgets|rep|transaction)$/
const QUERY = /^(find(All|One|OneOrFail|AndCount)?|count)$/
const CHAINED = /^(back|with\w*|status|header|cookie|name|where|middleware)$/
const AWAITED: Record<string, string> = { paginate: 'paginator', validate: 'validated' }

/**
 * Which of Flute's objects an expression is, where the code itself shows that. A promise goes by the
 * call that gives it: `find`, `paginate` or `validate`.
 */
export function receiverOf(project: Project, node: Node, depth = 0): string | undefined {
  if (depth > 20) return undefined
  const of = (inner: Node): string | undefined => receiverOf(project, inner, depth + 1)
  if (isRouter(project, node)) return 'router'
  if (/^(User|Role|Page)$/.test(project.fluteName(node) ?? '')) return 'entity'
  const value = project.valueOf(node)
  if (value?.type === 'AwaitExpression') {
    const { argument } = value
    const result = AWAITED[of(argument) ?? '']
    // PHP Flute's validate(data, rules) does give true.
    const hasTwo = argument.type === 'CallExpression' && argument.arguments.length > 1
    return result === 'validated' && hasTwo ? undefined : result
  }
  if (value?.type === 'MemberExpression') {
    const name = nameOf(value) ?? ''
    return /^(query|files|headers|request)$/.test(name) && of(value.object) === 'request'
      ? name.replace('request', 'body')
      : undefined
  }
  if (value?.type !== 'CallExpression') return undefined
  const helper = project.fluteName(value.callee) ?? ''
  if (helper === 'defineEntity') return 'entity'
  if (HELPER.test(helper) || Object.hasOwn(AWAITED, helper)) return helper
  if (declaresRoute(project, value)) return 'route'
  const { callee } = value
  if (callee.type !== 'MemberExpression') return undefined
  const name = nameOf(callee) ?? ''
  if (callee.object.type === 'ThisExpression')
    return /^(errors|validate)$/.test(name) && isInherited(project, callee) ? name : undefined
  const owner = of(callee.object) ?? ''
  if (owner === 'rep') return QUERY.test(name) ? 'find' : undefined
  return /^(redirect|response|route)$/.test(owner) && CHAINED.test(name) ? owner : undefined
}

/** Whether `this.name` is left to one of Flute's classes. */
export function isInherited(project: Project, member: NodeOf<'MemberExpression'>): boolean {
  const type = classAround(member)
  if (!type || !project.baseOf(type)) return false
  const declared = project.lineOf(type).flatMap(membersOf).map(nameOf)
  return !declared.includes(nameOf(member))
}
