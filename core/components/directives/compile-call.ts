import { decodeHTMLAttribute } from 'entities/decode'
import type { Code } from '../../views/compiler/code.ts'
import { keysOf } from '../../views/compiler/parse.ts'
import {
  type Attribute,
  isBlank,
  type Snippet,
  SYNTAX,
  type Tag,
  type Token,
} from '../../views/scanner/tokens.ts'
import { MAIN_SLOT, propName } from '../component-call.ts'

/** Names of the directives that the generated code calls to read an attribute's value. */
export const ATTRIBUTE_TEXT = '<attribute>'
export const ATTRIBUTE_SPREAD = '<spread>'

const isTag = (token: Token): token is Tag => token.type !== 'raw'
const isSlot = ({ name }: Tag): boolean => [SYNTAX.slot, 'slot'].includes(name)
const isCall = ({ name }: Tag): boolean => [SYNTAX.component, 'component'].includes(name)

function literalOf(attribute: Attribute): string | undefined {
  if (attribute.kind !== 'text' || attribute.value.some(({ type }) => type !== 'raw'))
    return undefined
  return decodeHTMLAttribute(
    attribute.value.map((token) => (token.type === 'raw' ? token.value : '')).join(''),
  )
}

function valueOf(attribute: Attribute, tag: Tag, code: Code): string {
  if (attribute.kind === 'bare') return 'true'
  if (attribute.kind !== 'text') return code.expression(attribute.value)
  const literal = literalOf(attribute)
  return literal === undefined
    ? `await ${code.run(tag, [code.body(attribute.value)], ATTRIBUTE_TEXT)}`
    : JSON.stringify(literal)
}

function propsOf(attributes: Attribute[], tag: Tag, code: Code): string {
  let entries = ''
  const add = (more: string): string =>
    `...${code.run(tag, [`{ ${entries}}`, more], ATTRIBUTE_SPREAD)}, `
  for (const attribute of attributes) {
    const value = valueOf(attribute, tag, code)
    if (attribute.kind === 'spread') entries = add(value)
    // Classes add up, so that `class="a" @class(…)` keeps both.
    else if (attribute.name === 'class' && /"class"|^\.\.\./.test(entries))
      entries = add(`{ class: ${value} }`)
    else entries += `${JSON.stringify(attribute.name)}: ${value}, `
  }
  return `{ ${entries}}`
}

const named = (tag: Tag, name: string): Attribute | undefined =>
  tag.element!.attributes.find((each) => each.kind !== 'spread' && each.name === name)

function slotName(tag: Tag, code: Code): string | undefined {
  if (!tag.element) return code.literal(tag.args[0])
  const attribute = named(tag, 'name')
  return tag.element.name || (attribute ? literalOf(attribute) : MAIN_SLOT)
}

/** A slot loses the white space around it, but a value printed at its edge keeps its own. */
function slotBody(tokens: Token[], code: Code, scope?: Snippet): string {
  const inner = tokens.slice(
    tokens.findIndex((token) => !isBlank(token)),
    tokens.findLastIndex((token) => !isBlank(token)) + 1,
  )
  const isValue = (token?: Token): boolean =>
    token !== undefined && isTag(token) && [SYNTAX.escaped, SYNTAX.raw].includes(token.name)
  const trims = `${isValue(inner[0]) ? '' : '.trimStart()'}${isValue(inner.at(-1)) ? '' : '.trimEnd()'}`
  return code.body(inner, scope, trims)
}

/** The JavaScript for a slot's name, body, attributes, and whether it takes a scope. */
function compileSlot(tag: Tag, code: Code): string {
  const body = slotBody(tag.children, code, tag.args[1])
  if (!tag.element) return `${code.expression(tag.args[0]!)}, ${body}, {}, ${tag.args.length > 1}`
  const attribute = tag.element.name ? undefined : named(tag, 'name')
  const name = attribute ? valueOf(attribute, tag, code) : JSON.stringify(slotName(tag, code))
  return `${name}, ${body}, ${propsOf(
    tag.element.attributes.filter((each) => each !== attribute),
    tag,
    code,
  )}`
}

export function compileNestedSlot(tag: Tag, code: Code): void {
  if (!code.compilation.parents.some(isCall)) {
    throw code.fault(tag, 'This slot is in no component.', {
      hint: "Put it between a component's tags.",
    })
  }
  code.write(`await ${code.run(tag, [compileSlot(tag, code)], SYNTAX.slot)};`)
}

function slotsIn(tokens: Token[]): Tag[] {
  return tokens.flatMap((token) => {
    if (token.type === 'raw' || isCall(token)) return []
    return isSlot(token)
      ? [token]
      : slotsIn([token, ...token.branches].flatMap((each) => each.children))
  })
}

/** Compiles `<x-alert>`, `<Alert>` and `@component('alert')`. */
export function compileCall(tag: Tag, code: Code): void {
  const [name, props] = tag.element ? elementHead(tag, code) : code.arguments(tag)
  mentionCall(tag, code)

  // A slot that may use a variable declared beside it has to stay where it is written.
  const declares = tag.children.some((token) => token.type !== 'raw' && token.name === 'let')
  const direct = declares
    ? []
    : tag.children.filter(isTag).filter((each) => isSlot(each) && !each.unsound)
  const content = tag.children.filter((token) => !direct.includes(token as Tag))
  const blank = content.every(isBlank)
  const slots = direct.map((slot) => `[${compileSlot(slot, code)}]`)
  if (!blank) slots.unshift(`[${JSON.stringify(MAIN_SLOT)}, ${slotBody(content, code)}]`)

  const nested = slotsIn(content).length > 0
  code.print(code.run(tag, [name!, props ?? '{}', `[${slots.join(', ')}]`, String(nested)]), {
    raw: true,
  })
}

function elementHead(tag: Tag, code: Code): string[] {
  const { name, attributes } = tag.element!
  if (name !== 'dynamic-component') return [JSON.stringify(name), propsOf(attributes, tag, code)]
  const which = named(tag, 'component')
  if (!which) {
    throw code.fault(tag, 'This tag does not say which component to show.', {
      hint: 'Add :component="name".',
    })
  }
  return [
    valueOf(which, tag, code),
    propsOf(
      attributes.filter((each) => each !== which),
      tag,
      code,
    ),
  ]
}

const isFunction = (value: Snippet, code: Code): boolean =>
  /=>|function/.test(value.text) &&
  code.compilation.expressions.read(value).type.endsWith('FunctionExpression')

function mentionCall(tag: Tag, code: Code): void {
  const slots = slotsIn(tag.children).map((slot) => slotName(slot, code))
  const withSlots = (keys?: (string | undefined)[]): string[] | undefined => {
    const all = [...(keys ?? [undefined]), ...slots]
    return all.every((key) => key !== undefined) ? all.map(propName) : undefined
  }
  if (!tag.element) {
    const keys = keysOf(tag.args[1] && code.compilation.expressions.read(tag.args[1]))
    return code.mention('component', tag.args[0], { given: withSlots(keys), orView: true })
  }
  const { attributes } = tag.element
  const literals = Object.fromEntries(
    attributes.flatMap((each) =>
      each.kind === 'text' && literalOf(each) !== undefined ? [[each.name, literalOf(each)!]] : [],
    ),
  )
  const name = tag.element.name === 'dynamic-component' ? literals.component : tag.element.name
  const given = withSlots(
    attributes.map((each) =>
      each.kind === 'spread' || each.name === 'attributes' ? undefined : each.name,
    ),
  )
  const functions = attributes.flatMap((each) =>
    each.kind === 'bound' && isFunction(each.value, code) ? propName(each.name) : [],
  )
  if (name)
    code.compilation.facts.references.push({
      kind: 'component',
      name,
      offset: tag.offset,
      given,
      literals,
      ...(functions.length > 0 && { functions }),
    })
}
