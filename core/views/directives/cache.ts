import type { CacheLifetime } from '../../cache/cache.ts'
import { assertLifetime, cachedFragment } from '../cached-fragment.ts'
import type { Code } from '../compiler/code.ts'
import type { Directive, DirectiveBody } from '../directive.ts'
import { fingerprint } from '../fingerprint.ts'
import { Frame } from '../frame.ts'
import { Deferred } from '../markup.ts'

/** The variables that some generated code uses. An include can see them all. */
function variablesOf(js: string, code: Code): string {
  if (/\$\$\.run\("include"|\$state\.state\b/.test(js)) return `[{ ...$state }, ${code.locals()}]`
  const locals = [...code.compilation.expressions.locals().values()].filter((local) =>
    js.includes(local),
  )
  const data = new Set(
    [...js.matchAll(/\$state\.([\w$]+)|\$\$\.data\("([\w$]+)"\)/g)].map(
      ([, plain, shadowing]) => plain ?? shadowing,
    ),
  )
  return `[${[...locals, ...[...data].map((name) => `$$.data("${name}")`)]}]`
}

/** `@cache … @endcache`, or `@cache(60)`. Its key is its place, and the variables that it uses. */
export const CACHE_DIRECTIVE: Directive = {
  name: 'cache',
  arguments: [0, 1],
  block: true,
  compile(tag, code) {
    const body = code.body(tag.children)
    code.print(code.run(tag, [body, `() => ${variablesOf(body, code)}`, ...code.arguments(tag)]), {
      raw: true,
    })
  },
  async run(
    this: Frame,
    body: DirectiveBody,
    variables: () => unknown,
    lifetime: CacheLifetime = true,
  ) {
    assertLifetime(lifetime, 'this block')
    const place = `${this.template!.id}:${this.offset}`
    const content = new Deferred(({ rendering }) =>
      body(new Frame(rendering, this.state, this.template, this)),
    )
    return this.absorb(
      await cachedFragment(
        () => fingerprint([place, this.context, variables()]),
        lifetime,
        () => content,
        this,
      ),
    )
  },
}
