import type { CallExpression, Identifier, MemberExpression, Node } from 'estree'
import { componentAsElement } from '../../components/elements.ts'
import { fluteSpelling } from '../../kernel/mistakes/spellings.ts'
import {
  dateMethod,
  datePattern,
  routeAsPath,
  type WrongCall,
} from '../../kernel/mistakes/wrong-calls.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import { Attributes } from '../../views/attributes.ts'
import { keyOf, keysOf, literalOf, walk } from '../../views/compiler/parse.ts'
import { SYNTAX } from '../../views/scanner/tokens.ts'
import type { Finding, Supply, Surroundings } from './finding.ts'
import { isInCode } from './foreign-syntax.ts'
import type { Expression, Outline } from './outline.ts'

/** Reads one expression for filters, for calls of what is not there, and for helpers that are misused. */
export class ExpressionReview {
  readonly findings: Finding[] = []
  readonly #free: Set<Node>
  readonly #filters = new Set<Node>()

  constructor(
    readonly expression: Expression,
    readonly outline: Outline,
    readonly site: Surroundings,
    readonly supply: Supply,
  ) {
    this.#free = new Set(expression.free)
    this.#escapedJson()
    walk(expression.root, (node) => {
      if (node.type === 'BinaryExpression' && node.operator === '|') this.#filter(node.right)
      if (node.type === 'CallExpression' && !node.optional) this.#call(node)
      if (node.type === 'MemberExpression') this.#member(node)
    })
  }

  #add(code: Finding['code'], node: Node, wrong: WrongCall | undefined, token?: string): void {
    if (wrong) this.findings.push({ code, offset: this.expression.offsetOf(node), token, ...wrong })
  }

  #isFree(node: Node): node is Identifier {
    return this.#free.has(node)
  }

  #isHelper(name: string): boolean {
    return name in this.site.views.helpers.prototype
  }

  /** A template that asks `@if(format)` before it calls `format()` knows that it may be absent. */
  #exists(name: string): boolean {
    const { declared, handed } = this.outline
    return this.#isHelper(name) || declared.has(name) || handed.has(name) || this.supply.has(name)
  }

  #filter(right: Node): void {
    let node = right
    // In `items|length > 0`, the comparison binds tighter than the bar.
    while (node.type === 'BinaryExpression') node = node.left
    if (node.type === 'CallExpression') node = node.callee
    if (!this.#isFree(node)) return
    const { name } = node
    const hint = fluteSpelling('filter', name)
    const isOperand = hint
      ? this.outline.declared.has(name) || this.supply.isNumber?.(name)
      : this.#exists(name) && !this.#isBareHelper(name, node === right)
    if (isOperand) return
    this.#filters.add(node)
    const message = `Templates have no filters: |${name} is JavaScript's bitwise OR.`
    this.#add(
      'W_FILTER',
      node,
      {
        message,
        hint:
          hint ?? `Call a function, as in ${name}(value). A provider adds one with addHelper().`,
      },
      name,
    )
  }

  #isBareHelper(name: string, isBare: boolean): boolean {
    return isBare && this.site.views.language.functions.has(name) && !this.supply.isNumber?.(name)
  }

  #call({ callee, arguments: args }: CallExpression): void {
    if (callee.type === 'MemberExpression' && keyOf(callee.property) === 'format')
      this.#add('W_CALL', callee.property, dateMethod(literalOf(args[0])))
    if (!this.#isFree(callee) || this.#filters.has(callee)) return
    const { name } = callee
    if (this.#exists(name)) return this.#add('W_CALL', callee, this.#misuse(name, args))
    const hint =
      fluteSpelling('helper', name) ??
      didYouMean(name, this.site.views.language.functions) ??
      'Give it to the view, or add it in a provider with addHelper().'
    this.#add('W_CALL', callee, { message: `There is no function ${name}().`, hint }, name)
  }

  #misuse(helper: string, [first, second]: Node[]): WrongCall | undefined {
    const [text, pattern] = [literalOf(first), literalOf(second)]
    if (helper === 'formatDate' && pattern !== undefined) return datePattern(pattern)
    if (text === undefined) return undefined
    if (helper === 'h') return componentAsElement(text, this.site.components)
    if (helper !== 'url') return undefined
    return routeAsPath(text, keysOf(second) ?? [], this.site.routes.isOnlyName(text))
  }

  #member({ object: owner, property, computed }: MemberExpression): void {
    if (!this.#isFree(owner)) return
    const { name } = owner
    const member = computed ? literalOf(property) : keyOf(property)
    if (name === 'attributes') return this.#add('W_MEMBER', owner, this.#ofBag(member))
    if (name === 'loop') return this.#add('W_MEMBER', property, this.#ofLoop(member))
    // `Str.limit` and `hookable_metadata.context`. A plain word such as `date` is the view's data.
    if (!/^[A-Z]|_/.test(name)) return
    const hint = fluteSpelling('helper', `${name}.${member}`) ?? fluteSpelling('helper', name)
    if (hint && !this.#exists(name))
      this.#add('W_CALL', owner, { message: `Templates have no ${name}.`, hint }, name)
  }

  /** @param member Undefined if only a render can tell it. */
  #ofBag(member: string | undefined): WrongCall | undefined {
    if (!this.supply.hasBag || this.outline.declared.has('attributes')) return undefined
    if (member !== undefined && member in new Attributes()) return undefined
    return {
      message: 'An attribute is no member of "attributes", so this is undefined.',
      hint: `Write attributes.get(${member === undefined ? 'name' : `'${member}'`}).`,
    }
  }

  #ofLoop(member = ''): WrongCall | undefined {
    const hint = fluteSpelling('loop', member)
    if (!hint || !this.outline.hasLoop || this.outline.declared.has('loop')) return undefined
    return { message: `A loop has no "${member}".`, hint }
  }

  #escapedJson(): void {
    const { root, tag, inScript } = this.expression
    if (tag.name !== SYNTAX.escaped || root.type !== 'CallExpression') return
    if (!/^(JSON|js)\.stringify\(/.test(tag.source.text)) return
    if (!inScript && !isInCode(this.outline.source.text, tag.offset, 'script')) return
    const message = 'This JSON is escaped as HTML, which a script does not read.'
    this.#add('W_CALL', root, { message, hint: fluteSpelling('filter', 'json_encode') })
  }
}
