import path from 'node:path'
import type { RouteDeclaration } from '../http/routing/route.ts'
import { type Exports, ImportedFile } from '../kernel/code-loader.ts'
import { Container, currentScope, injectIfBound } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import { blaming } from './conventions.ts'
import { ModuleContext } from './module-context.ts'
import { Router } from './router.ts'

/** Node runs the top of a file once, and every later build needs the routes too. */
const declaredAtTop = new WeakMap<Exports, RouteDeclaration[]>()

export async function loadRouteFile(
  { code, registrar }: ModuleContext,
  file: string,
): Promise<void> {
  const into = <T>(routes: RouteDeclaration[], work: (router: Router) => T): T => {
    const own = new Router(routes)
    return new Container(currentScope()).value(Router, own).run(() => work(own))
  }
  const atTop: RouteDeclaration[] = []
  const exports = await into(atTop, () => code.import(file))
  if (atTop.length > 0) declaredAtTop.set(exports, atTop)
  await blaming(file, async () => {
    const declared = [...(declaredAtTop.get(exports) ?? [])]
    const declare = exports.default
    if (typeof declare === 'function') await into(declared, (own) => declare(own))
    else if (declared.length === 0) {
      throw new FluteError('E_ROUTE', 'A route file must export a function as its default.', {
        hint: 'Write: export default function routes(router: Router): void { … }',
      })
    }
    for (const route of declared) registrar.addRoute({ ...route, file })
  })
}

/** PHP Flute's way to the `Router`, in a route file, a provider or an extension. */
export function router(): Router {
  const [ofFile, imported] = [injectIfBound(Router), injectIfBound(ImportedFile)]
  // The top of a file that is only imported would not run again, and a rebuild would lose its routes.
  const isKept = !imported || (ofFile && new Error().stack!.includes(pathInStack(imported)))
  const context = injectIfBound(ModuleContext)
  if (!context || !isKept) {
    throw new FluteError('E_ROUTE', 'router() works in a route file, and while a module boots.', {
      hint: "Do not import a route file. Name it in boot(): this.loadRoutesFrom('routes.ts').",
    })
  }
  return ofFile ?? new Router(context.mayContribute() ? context.routes : [])
}

/** A stack has a file's path, or its URL, in which other characters may be encoded. */
const pathInStack = (file: string): string => /[\w.-]*$/.exec(path.basename(file))![0]
