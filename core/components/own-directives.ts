import type { Node } from 'estree'
import { FluteError } from '../kernel/errors.ts'
import { Attributes } from '../views/attributes.ts'
import type { Code } from '../views/compiler/code.ts'
import { keyOf, walk } from '../views/compiler/parse.ts'
import type { Directive, DirectiveBody } from '../views/directive.ts'
import type { Frame } from '../views/frame.ts'
import { Html } from '../views/markup.ts'
import type { Tag } from '../views/scanner/tokens.ts'
import {
  CALL,
  ComponentCall,
  currentCall,
  MAIN_SLOT,
  propName,
  type Props,
} from './component-call.ts'
import { takeProps } from './props.ts'

function startsWithZod(node: Node): boolean {
  if (node.type === 'CallExpression') return startsWithZod(node.callee)
  if (node.type === 'MemberExpression') return startsWithZod(node.object)
  return node.type === 'Identifier' && node.name === '$state.z'
}

/** Whether an expression uses nothing but `z` and JavaScript's classes, and so never changes. */
function isConstant(tree: Node): boolean {
  let constant = true
  walk(tree, (node) => {
    if (node.type === 'Identifier' && /^\$state\.(?!z$|[A-Z])|\$\d+$/.test(node.name))
      constant = false
  })
  return constant
}

function compileProps(tag: Tag, code: Code): void {
  const { expressions, facts } = code.compilation
  const tree = expressions.resolve(tag.source)
  const schemas = (facts.schemas ??= {})
  for (const property of tree.type === 'ObjectExpression' ? tree.properties : []) {
    if (property.type !== 'Property' || !isConstant(property.value)) continue
    const js = expressions.print(property.value)
    schemas[keyOf(property.key) ?? ''] = js
    if (!startsWithZod(property.value)) continue
    // Making a schema costs more than rendering most components, so each is made once.
    const name = `($$.template.constants[${++code.compilation.names}] ??= ${js})`
    property.value = { type: 'Identifier', name }
  }
  code.write(`${code.run(tag, [code.at(tag.source.offset, expressions.print(tree))])};`)
}

/** A view that is included, extended or rendered on its own takes its props from its data. */
function callFor(frame: Frame, names: string[]): ComponentCall {
  const { state, heirs, template, caller = frame } = frame
  const current = currentCall(state)

  const passedOn = heirs && state.attributes instanceof Attributes ? state.attributes.all() : {}
  const data = names.filter((name) => Object.hasOwn(state, name)).map((name) => [name, state[name]])
  const props = { ...passedOn, ...Object.fromEntries(data) }
  return heirs && current
    ? new ComponentCall(current.call.name, props, current.call.caller)
    : new ComponentCall(template!.source.file, props, caller)
}

/** The directives that a component's own template uses. */
export const OWN_DIRECTIVES: Directive[] = [
  {
    name: 'props',
    arguments: [1, 1],
    silent: true,
    compile: compileProps,
    run(this: Frame, written: Props | (string | Props)[]) {
      const declared: Props = Array.isArray(written)
        ? Object.assign(
            {},
            ...written.map((each) => (typeof each === 'string' ? { [each]: undefined } : each)),
          )
        : written
      const current = currentCall(this.state)
      const { attributes } = takeProps(
        current?.frame === this ? current.call : callFor(this, Object.keys(declared)),
        declared,
        this.state,
      )
      const included = !this.heirs && current !== undefined && current.frame !== this
      if (!included) this.state.attributes = attributes
    },
  },
  {
    name: 'block',
    arguments: [1, 1],
    block: true,
    async run(this: Frame, body: DirectiveBody, name: string) {
      const slot = currentCall(this.state)?.call.slots.get(propName(name))
      if (!slot) return new Html(await body(this))
      const { markers } = this.rendering.views
      const html = await slot.render(this)
      if (name === MAIN_SLOT && slot.isEmpty()) return new Html(await body(this))
      return new Html(
        html.includes(markers.parent) ? markers.fillParent(html, (await body(this)).trim()) : html,
      )
    },
  },
  {
    name: 'inject',
    arguments: [1, 1],
    silent: true,
    compile(tag, code) {
      code.compilation.facts.lazySlots = true
      code.write(`${code.run(tag)};`)
    },
    run(this: Frame, values: Props) {
      if (!this.state[CALL]) {
        const hint = 'It shares values with what is inside a component, as $context.'
        throw new FluteError('E_TEMPLATE_RUNTIME', '@inject works only in a component.', { hint })
      }
      Object.assign(this.context, values)
    },
  },
]
