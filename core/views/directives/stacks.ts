import { isPlainObject } from '../../kernel/plain-data.ts'
import { callNaming, type Directive, type DirectiveBody } from '../directive.ts'
import type { Frame } from '../frame.ts'
import { Html } from '../markup.ts'
import { siteWideTags } from '../site-wide.ts'
import { condition } from './conditions.ts'

/** Names the directive that is running, in a way that holds for every fragment of the page. */
const identityOf = ({ template, offset }: Frame): string => `${template!.id}:${offset}`

const push = (name: string, prepend: boolean): Directive => ({
  name,
  arguments: [1, 2],
  block: (count) => count === 1,
  silent: true,
  compile(tag, code) {
    const [stack, value] = code.arguments(tag)
    code.print(
      code.run(tag, [value ? `($$) => $$.escape(${value})` : code.body(tag.children), stack!]),
    )
  },
  async run(this: Frame, body: DirectiveBody, stack: string) {
    this.push(stack, await this.passage(body), { prepend })
  },
})

const pushOnce = (name: string, prepend: boolean): Directive => ({
  name,
  arguments: [1, 2],
  block: true,
  async run(this: Frame, body: DirectiveBody, stack: string, key = identityOf(this)) {
    const { done } = this.rendering
    if (done.has(`${stack} ${key}`)) return
    done.add(`${stack} ${key}`)
    this.push(stack, await this.passage(body), { prepend, key })
  },
})

const once: Directive = {
  name: 'once',
  arguments: [0, 1],
  block: true,
  async run(this: Frame, body: DirectiveBody, key = identityOf(this)) {
    const { done, pushes, views } = this.rendering
    if (done.has(key)) return
    done.add(key)
    const before = pushes.length
    const html = await body(this)
    // Another fragment, such as a second widget, may run this block too. The page keeps one of each.
    pushes.slice(before).forEach((each, index) => (each.key ??= `${key}#${index}`))
    return new Html(views.markers.once(String(key), html))
  },
}

const pushIf: Directive = {
  name: 'pushIf',
  arguments: [2, 2],
  block: true,
  lateBranches: { elsepushif: [2, 2], elsepush: [1, 1] },
  compile(tag, code) {
    for (const branch of [tag, ...tag.branches]) {
      const values = code.arguments(branch)
      const stack = values.pop()!
      code.write(`if (${values[0] ?? true}) {`)
      code.print(code.run(branch, [code.body(branch.children), stack], 'push'))
      code.write('} else')
    }
    code.write('{}')
  },
}

function hasStack(this: Frame, name: string): boolean {
  return this.rendering.pushes.some(({ stack }) => stack === name)
}

/** @param second The options, or what to print if the stack stays empty. */
function printStack(this: Frame, name: string, second?: unknown): Html | Promise<Html> {
  if (name === 'content') this.rendering.stacksContent = true
  const { markers } = this.rendering.views
  const [options, fallback] = isPlainObject(second) ? [second] : [undefined, second]
  const { siteWide = true } = options ?? {}
  const tags = siteWide ? siteWideTags(this, name) : undefined
  const print = (html: string, otherwise = ''): Html =>
    new Html(html + markers.stack(String(name), html ? '' : otherwise))
  if (!fallback) return tags ? tags.then(print) : print('')
  return Promise.all([tags ?? '', this.escape(fallback)]).then((parts) => print(...parts))
}

export const STACK_DIRECTIVES: Directive[] = [
  push('push', false),
  push('prepend', true),
  pushOnce('pushOnce', false),
  pushOnce('prependOnce', true),
  push('pushTo', false),
  pushOnce('pushOnceTo', false),
  once,
  pushIf,
  { ...condition('hasStack', hasStack as Directive['run'] & {}, [1, 1]), late: true },
  { name: 'stack', arguments: [1, 2], compile: callNaming('stack'), run: printStack },
]
