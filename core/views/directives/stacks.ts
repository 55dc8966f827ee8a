import { callNaming, type Directive, type DirectiveBody } from '../directive.ts'
import type { Frame } from '../frame.ts'
import { Html } from '../markup.ts'
import { siteWideTags } from '../site-wide.ts'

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
    this.push(stack, await body(this), { prepend })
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
    this.push(stack, await body(this), { prepend, key })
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

export const STACK_DIRECTIVES: Directive[] = [
  push('push', false),
  push('prepend', true),
  pushOnce('pushOnce', false),
  pushOnce('prependOnce', true),
  push('pushTo', false),
  pushOnce('pushOnceTo', false),
  once,
  {
    name: 'pushIf',
    arguments: [2, 2],
    block: true,
    async run(this: Frame, body: DirectiveBody, wanted: unknown, stack: string) {
      if (wanted) this.push(stack, await body(this))
    },
  },
  {
    name: 'stack',
    arguments: [1, 2],
    compile: callNaming('stack'),
    run(this: Frame, name: string, { siteWide = true }: { siteWide?: boolean } = {}) {
      const marker = this.rendering.views.markers.stack(String(name))
      const tags = siteWide && siteWideTags(this, name)
      return tags ? tags.then((html) => new Html(html + marker)) : new Html(marker)
    },
  },
]
