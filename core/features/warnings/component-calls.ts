import type { Node } from 'estree'
import { MAIN_SLOT, propName } from '../../components/component-call.ts'
import type { ComponentDefinition } from '../../components/component-definition.ts'
import { declaredProps } from '../../components/declared-props.ts'
import type { WrongCall } from '../../kernel/mistakes/wrong-calls.ts'
import { keysOf, literalOf, walk } from '../../views/compiler/parse.ts'
import { SYNTAX, type Tag, type Token } from '../../views/scanner/tokens.ts'
import { droppedByFunction, droppedByTemplate, slotsUsedBy } from './dropped-slots.ts'
import type { Finding, Surroundings } from './finding.ts'
import type { Outline } from './outline.ts'

const CALLS = [SYNTAX.component, 'component']
const SLOTS = [SYNTAX.slot, 'slot']
const PRINTS = [SYNTAX.escaped, SYNTAX.raw, ...CALLS, 'block', 'include', 't', 'lang']

export const isComponentFile = (file: string): boolean => /[/\\]components[/\\]/i.test(file)

/** What a template gives to components that they drop, and what they need and it leaves out. */
export function doubtfulCalls(outline: Outline, site: Surroundings): Finding[] {
  return outline.tags
    .filter(({ name }) => CALLS.includes(name))
    .flatMap((tag) => reviewCall(tag, outline, site))
}

function reviewCall(tag: Tag, caller: Outline, site: Surroundings): Finding[] {
  const from = caller.source.file
  const name = tag.element?.name ?? caller.literal(tag.args[0])
  if (!name) return []
  const definition = site.components.find(name, from)
  const file = definition
    ? templateOf(definition, site)
    : tag.element
      ? undefined
      : site.views.finder.find(name, from)
  const at = (code: Finding['code'], { offset }: Tag, wrong?: WrongCall): Finding[] =>
    wrong ? [{ code, offset, ...wrong }] : []

  const children = tag.children.filter((token) => token.type !== 'raw')
  const slots = new Map(
    children
      .filter(({ name }) => SLOTS.includes(name))
      .map((slot) => [slotName(slot, caller), slot]),
  )
  const hasBody = tag.children.some(prints)
  const given = [...(hasBody ? [MAIN_SLOT] : []), ...slots.keys()].flatMap((slot) =>
    slot === 'main' ? MAIN_SLOT : (slot ?? []),
  )
  if (definition?.kind === 'function')
    return given.flatMap((slot) =>
      at('W_SLOT', tag, droppedByFunction(name, slot, definition.render)),
    )
  if (!file) return []

  const callee = site.outlineOf(file)
  const use = slotsUsedBy(callee, site)
  const fields =
    definition?.kind === 'class' ? Object.keys(declaredProps(definition, site.views)) : []
  const findings = given
    .filter((slot) => !fields.includes(slot))
    .flatMap((slot) => at('W_SLOT', tag, droppedByTemplate(name, slot, use)))
  const main = slots.get('main')
  if (main && (hasBody || use.blocks.includes('main')))
    findings.push(...at('W_SLOT', main, MAIN_IS_THE_BODY))
  // A component may well put a block of its own into the body of another.
  if (findings.length === 0 && !isComponentFile(from)) {
    for (const block of children.filter(({ name }) => name === 'block'))
      findings.push(...at('W_SLOT', block, blockInBody(caller.literal(block.args[0]), use.blocks)))
  }
  const props = definition?.kind === 'class' ? undefined : propsGiven(tag, caller)
  if (props)
    findings.push(
      ...propsLeftOut(name, callee, [...props, ...given]).flatMap((wrong) =>
        at('W_PROP', tag, wrong),
      ),
    )
  return findings
}

const MAIN_IS_THE_BODY = {
  message:
    'The slot "main" is the body itself: it replaces what else is there, and fills no @block(\'main\').',
  hint: 'Give the slot and its block another name.',
}

function blockInBody(name: string | undefined, blocks: string[]): WrongCall | undefined {
  if (!name || !blocks.includes(name)) return undefined
  return {
    message: `This @block does not replace the component's block "${name}".`,
    hint: `Write <x-slot:${name}> … </x-slot:${name}>.`,
  }
}

/** Undefined for a class that chooses its own. */
function templateOf(definition: ComponentDefinition, { views }: Surroundings): string | undefined {
  if (definition.kind === 'template') return definition.file
  if (definition.kind === 'function' || definition.type.prototype.render) return undefined
  return views.finder.find(`${definition.owner}::components.${definition.name}`)
}

const prints = (token: Token): boolean =>
  token.type === 'raw' ? token.value.trim() !== '' : PRINTS.includes(token.name)

function slotName({ element, args }: Tag, caller: Outline): string | undefined {
  const attribute = element?.attributes.find((each) => each.kind === 'text' && each.name === 'name')
  const [text, more] = attribute?.kind === 'text' ? attribute.value : []
  const name = element
    ? element.name || (text?.type === 'raw' && !more ? text.value : undefined)
    : caller.literal(args[0])
  return name && propName(name)
}

/** Undefined when they cannot all be known. */
function propsGiven({ element, args, children }: Tag, caller: Outline): string[] | undefined {
  const mayHoldSlots = children.some(
    (each) => each.type !== 'raw' && each.children.length > 0 && !SLOTS.includes(each.name),
  )
  if (mayHoldSlots) return undefined
  if (!element) return keysOf(args[1] && caller.parse(args[1])?.root)?.map(propName)
  const names = element.attributes.flatMap((each) =>
    each.kind === 'spread' || each.name === 'attributes' ? [] : propName(each.name),
  )
  return names.length === element.attributes.length ? names : undefined
}

/** The props that `@props([…])` lists with no default, and that the template uses without asking if it has them. */
export function propsLeftOut(component: string, callee: Outline, given: string[]): WrongCall[] {
  const list = callee.expressions.find(({ tag }) => tag.name === 'props')?.root
  const listed =
    list?.type === 'ArrayExpression' ? list.elements.flatMap((each) => literalOf(each) ?? []) : []
  return listed
    .filter((prop) => !given.includes(prop) && isReliedOn(prop, callee))
    .map((prop) => ({
      message: `The component "${component}" uses the prop "${prop}", and is not given it.`,
      hint: `Pass it, or give it a default: @props([{ ${prop}: '' }]).`,
    }))
}

function isReliedOn(prop: string, { expressions }: Outline): boolean {
  const uses = expressions.flatMap(({ free, root, tag }) => {
    const relied = new Set<Node>(
      tag.name === SYNTAX.escaped || tag.name === SYNTAX.raw ? [root] : [],
    )
    walk(
      root,
      (node) => node.type === 'MemberExpression' && !node.optional && relied.add(node.object),
    )
    return free.filter(({ name }) => name === prop).map((use) => relied.has(use))
  })
  return uses.length > 0 && uses.every(Boolean)
}

/** `posts` in the template of a class that has only `getPosts()`. */
export function gettersByName(outline: Outline, members: object): Finding[] {
  return outline.expressions.flatMap(({ free, offsetOf }) =>
    free.flatMap((use): Finding | [] => {
      const { name } = use
      const getter = `get${name[0]!.toUpperCase()}${name.slice(1)}`
      if (name in members || !(getter in members) || outline.declared.has(name)) return []
      const message = `The component has no "${name}", and ${getter}() does not stand in for it.`
      return {
        code: 'W_VARIABLE',
        offset: offsetOf(use),
        token: name,
        message,
        hint: `Write ${getter}(), or declare it as get ${name}().`,
      }
    }),
  )
}
