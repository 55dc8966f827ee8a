import type { Node, Property } from 'estree'
import { FluteError } from '../../kernel/errors.ts'
import { Attributes, declarationsIn } from '../../views/attributes.ts'
import type { Code } from '../../views/compiler/code.ts'
import { keyOf, literalOf, parseSnippet, walk } from '../../views/compiler/parse.ts'
import type { Directive, DirectiveBody } from '../../views/directive.ts'
import type { Frame } from '../../views/frame.ts'
import { Html } from '../../views/markup.ts'
import type { Tag } from '../../views/scanner/tokens.ts'
import { ComponentCall, currentCall, MAIN_SLOT, propName, type Props } from '../component-call.ts'
import { takeProps } from '../props.ts'

const EARLY_PROP = '<prop>'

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

/** The variables that the defaults read. A name that is called is a helper's. */
function variablesIn({ source }: Tag, code: Code): Set<string> {
  const { statement, free } = parseSnippet(
    code.compilation.file,
    source,
    '(',
    ')',
    code.compilation.language.functions,
  )
  const called = new Set<Node>()
  walk(statement, (node) => node.type === 'CallExpression' && called.add(node.callee))
  return new Set(free.filter((each) => !called.has(each)).map(({ name }) => name))
}

/** The props that a declaration lists, with the property of each that has a default. */
function propsIn(node: Node | null): [name: string | undefined, property?: Property][] {
  if (node?.type === 'ArrayExpression') return node.elements.flatMap(propsIn)
  if (node?.type === 'ObjectExpression') return node.properties.flatMap(propsIn)
  return [node?.type === 'Property' ? [keyOf(node.key), node] : [literalOf(node)]]
}

/** Takes the props that the defaults of others read, ahead of the rest. */
function compileEarlyProps(tree: Node, tag: Tag, code: Code): void {
  const read = variablesIn(tag, code)
  for (const [name, property] of propsIn(tree)) {
    if (!name || !read.has(name)) continue
    const declaration = code.temporary()
    const js = property ? code.compilation.expressions.print(property.value) : 'undefined'
    code.write(`const ${declaration} = ${code.at(tag.source.offset, js)};`)
    code.write(`${code.run(tag, [JSON.stringify(name), declaration], EARLY_PROP)};`)
    if (property) property.value = { type: 'Identifier', name: declaration }
  }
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
  compileEarlyProps(tree, tag, code)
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
      const declared = declarationsIn(written)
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
    name: EARLY_PROP,
    run(this: Frame, name: string, declaration: unknown) {
      const current = currentCall(this.state)
      const call = current?.frame === this ? current.call : callFor(this, [name])
      const value = takeProps(call, { [name]: declaration }).props[name]
      if (value !== undefined && value !== null) this.state[name] = value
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
      const call = currentCall(this.state)?.call
      if (!call) {
        const hint = 'It shares values with what is inside a component, as $context.'
        throw new FluteError('E_TEMPLATE_RUNTIME', '@inject works only in a component.', { hint })
      }
      Object.assign(this.context, values)
      // Slots that are declared inside another ran with it, and cannot run again on their own.
      if (!call.hasNestedSlots) for (const slot of call.slots.values()) slot.outdate()
    },
  },
]
