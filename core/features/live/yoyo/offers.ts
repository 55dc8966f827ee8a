import { kebabCase } from 'change-case'
import { propName } from '../../../components/component-call.ts'
import { inject } from '../../../kernel/container.ts'
import { digest } from '../../../kernel/digest.ts'
import { stepsOf } from '../../../kernel/plain-data.ts'
import { Views } from '../../../views/views.ts'
import { bindingOf } from '../bindings.ts'
import { parseVals } from '../calls.ts'
import {
  callOf,
  closest,
  type HtmlElement,
  type HtmlElements,
  isControl,
  isTrigger,
} from '../html-elements.ts'
import { kindOfValue } from '../kinds.ts'
import type { LiveInstance } from '../live-instance.ts'

/** A name that only data has put into the markup opens nothing. */
function isSpelt(instance: LiveInstance, name: string): boolean {
  if (!/^\w+$/.test(name)) return false
  const word = new RegExp(`["'.{,]\\s*(${name}|${kebabCase(name)})\\b`)
  const texts = [
    String(instance.component.render ?? ''),
    ...instance.templates().map(({ source }) => source.text),
  ]
  return texts.some((text) => word.test(text))
}

/** Whether the template reads a variable that its caller has not given, and that is no helper's. */
function isFreeVariable(instance: LiveInstance, name: string): boolean {
  if (instance.snapshot.writable || instance.specs.has(name) || !/^\w+$/.test(name)) return false
  const { helpers, language } = inject(Views)
  const isHelperVariable = name in helpers.prototype && !language.functions.has(name)
  return (
    !isHelperVariable && instance.templates().some(({ facts }) => facts.variables?.includes(name))
  )
}

/** The field or variable that a name in the markup stands for, if the markup may make it writable. */
export function openFieldOf(instance: LiveInstance, written: string): string | undefined {
  const [first = '', ...rest] = stepsOf(written)
  const name = propName(first)
  if (rest.length > 0) return undefined
  if (Object.hasOwn(instance.snapshot.offers?.fields ?? {}, name)) return name
  const isOpen = instance.isTemplate
    ? isFreeVariable(instance, name)
    : instance.plain.fields.includes(name) && kindOfValue(instance.values[name]) !== 'object'
  return isOpen && isSpelt(instance, name) ? name : undefined
}

const isBound = ({ attributes }: HtmlElement): boolean =>
  'yoyo:val' in attributes || 'yoyo' in attributes

const submits = ({ name, attributes: { type } }: HtmlElement): boolean =>
  name === 'button' ? (type ?? 'submit') === 'submit' : type === 'submit'

/**
 * For a form that says nothing of where it goes: `live` if the component can take all that it holds,
 * and `native` if the browser is left to load the page anew.
 */
export function fateOf(
  form: HtmlElement,
  html: HtmlElements,
  instance: LiveInstance,
): 'live' | 'native' | undefined {
  const inside = html.own.filter((each) => each !== form && closest(each, 'form') === form)
  const isDirected =
    Object.keys(form.attributes).some((name) =>
      /^(action|method|target|yoyo$|hx-)|submit/.test(name),
    ) ||
    isTrigger(form) ||
    inside.some(
      (each) =>
        submits(each) && (isTrigger(each) || isBound(each) || 'formaction' in each.attributes),
    )
  if (isDirected) return undefined
  const fields = inside.filter(
    (each) =>
      isBound(each) ||
      ((isControl(each) || submits(each)) && (each.attributes.name ?? '_token') !== '_token'),
  )
  const isTaken = (field: HtmlElement): boolean => {
    const { name = '' } = field.attributes
    if (isBound(field)) return true
    const binds = isControl(field) && (isTrigger(field) || instance.isTemplate || instance.isPlain)
    return binds && Boolean(openFieldOf(instance, name) ?? bindingOf(instance, name))
  }
  if (fields.length === 0) return undefined
  return fields.every(isTaken) ? 'live' : 'native'
}

/** The names under which an element sends values besides its own. */
export function sentBy({ attributes }: HtmlElement): string[] {
  const named = Object.keys(attributes).flatMap((name) => /^yoyo:val\.(.+)/.exec(name)?.[1] ?? [])
  try {
    return [
      ...named,
      ...Object.keys(attributes['yoyo:vals'] ? parseVals(attributes['yoyo:vals']) : {}),
    ]
  } catch {
    // The update that sends them says what is wrong with them.
    return named
  }
}

/**
 * Where a component has no decorators to say what the browser may do, it may do what the markup has
 * offered this visitor: set the fields that it binds, and call the methods that it names.
 */
export function noteOffers(html: HtmlElements, instance: LiveInstance): void {
  for (const form of html.own)
    if (form.name === 'form' && fateOf(form, html, instance) === 'live')
      html.set(form, { 'yoyo:on': 'submit' })
  if (!instance.isTemplate && !instance.isPlain && instance.plain.fields.length === 0) return

  const offer = (written: string | undefined, kind: 'string' | 'any'): void => {
    const name = written && openFieldOf(instance, written)
    if (name) instance.offerField(name, kind)
  }
  const opensAll = instance.isTemplate || instance.isPlain
  for (const element of html.own) {
    const { attributes } = element
    const method = propName(/^\s*([\w-]+)/.exec(callOf(element) ?? '')?.[1] ?? '')
    const isOwnMethod = instance.plain.methods.includes(method)
    if (instance.plain.undecorated && isOwnMethod && isSpelt(instance, method))
      instance.offerAction(method)
    if (opensAll) for (const name of sentBy(element)) offer(name, 'any')
    if (!isControl(element)) continue
    const form = closest(element, 'form')
    const travels = opensAll && form && (isTrigger(form) || isBound(form))
    if (isBound(element) || isTrigger(element) || travels)
      offer(attributes['yoyo:val'] ?? attributes.name, 'string')
  }

  // Yoyo's `yoyo:ignore` goes on showing what the server renders. An element is spared only while this value stays.
  if (!instance.followsYoyo) return
  for (const element of html.own)
    if (element.attributes['yoyo:ignore'] === '')
      html.set(element, { 'yoyo:ignore': digest(html.contentOf(element)) })
}
