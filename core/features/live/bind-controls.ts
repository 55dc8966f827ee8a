import { decodeHTML } from 'entities/decode'
import { toBoolean } from '../../fields/conversions.ts'
import { FluteError, messageOf } from '../../kernel/errors.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import { stepsOf } from '../../kernel/plain-data.ts'
import { type Binding, bindingOf, namesProp, shownValue } from './bindings.ts'
import { actionCall, parseCall } from './calls.ts'
import {
  callOf,
  closest,
  type HtmlElement,
  type HtmlElements,
  isControl,
  isTrigger,
} from './html-elements.ts'
import { spell } from './kinds.ts'
import type { LiveInstance } from './live-instance.ts'
import type { FieldMemory } from './snapshot.ts'

/**
 * Gives each bound control its prop's value, and `yoyo:val` with the prop's path, which is all that
 * the browser needs to know of it. One that only travels with other requests gets `yoyo:on=""`.
 */
export function bindControls(
  html: HtmlElements,
  instance: LiveInstance,
  development: boolean,
): void {
  for (const element of html.own) {
    if (development) assertCallable(element, instance)
    if (!isControl(element)) continue
    const { attributes } = element
    const form = closest(element, 'form')
    const written = attributes['yoyo:val'] ?? attributes.name
    const explicit = 'yoyo:val' in attributes || 'yoyo' in attributes
    const triggers = isTrigger(element)
    const inLiveForm = form && ('yoyo' in form.attributes || isTrigger(form))
    if (!written) continue
    if (!explicit && !((triggers || inLiveForm) && namesProp(instance, written))) continue

    const binding = bindingOf(instance, written)
    if (!binding) throw unbindable(written, instance)
    if ((attributes.type === 'file') !== binding.kind.startsWith('file')) {
      throw new FluteError(
        'E_LIVE_BINDING',
        `"${written}" and its input disagree on whether it is a file.`,
        {
          hint: 'A file input needs @Prop({ writable: true, type: File }), or type: [File] for several.',
        },
      )
    }
    const waits = !explicit && !triggers && !('yoyo' in form!.attributes)
    html.set(element, { 'yoyo:val': binding.path, ...(waits && { 'yoyo:on': '' }) })
    fill(html, element, binding, instance.fields)
  }
}

function fill(
  html: HtmlElements,
  element: HtmlElement,
  binding: Binding,
  fields: FieldMemory,
): void {
  const { type = '', value: own } = element.attributes
  const refused = Object.hasOwn(fields.refused, binding.path)
  const value = refused ? fields.refused[binding.path]!.typed : shownValue(binding)
  const flag = (on: unknown): string | undefined => (on ? '' : undefined)
  const holds = (text: string): boolean =>
    [value]
      .flat()
      .some((each) => (typeof each === 'boolean' ? toBoolean(text) === each : spell(each) === text))

  if (element.name === 'select') {
    for (const option of html.own.filter(
      (each) => each.name === 'option' && closest(each, 'select') === element,
    )) {
      html.set(option, {
        selected: flag(holds(option.attributes.value ?? decodeHTML(html.contentOf(option)).trim())),
      })
    }
  } else if (element.name === 'textarea') {
    // A browser drops the first line break of a textarea.
    if (refused || html.contentOf(element).trim() === '') html.setText(element, `\n${spell(value)}`)
  } else if (type === 'checkbox') {
    const many = binding.kind.endsWith('[]')
    html.set(element, {
      checked: flag(many ? holds(own ?? 'on') : toBoolean(value)),
      'yoyo:many': flag(many),
    })
  } else if (type === 'radio') html.set(element, { checked: flag(holds(own ?? 'on')) })
  // These two never come back. The browser is told only whether to keep what it has.
  else if (type === 'password') html.set(element, { value: undefined, 'yoyo:filled': flag(value) })
  else if (type === 'file')
    html.set(element, { 'yoyo:filled': flag(fields.files.includes(binding.path)) })
  else if (refused || !own) html.set(element, { value: spell(value, type) })
}

function unbindable(written: string, instance: LiveInstance): FluteError {
  const writable = [...instance.specs].filter(([, spec]) => spec.writable).map(([name]) => name)
  const hint = instance.isTemplate
    ? 'Name it in yoyo:props.'
    : stepsOf(written).length > 1
      ? 'The prop must be writable there, and hold that field from the start.'
      : 'Declare it with @Prop({ writable: true }).'
  return new FluteError(
    'E_LIVE_BINDING',
    `A control is bound to "${written}", which is no writable prop of "${instance.definition.name}".`,
    {
      hint: (!namesProp(instance, written) && didYouMean(written, writable)) || hint,
    },
  )
}

/** A developer hears of a misspelt action when the page renders, and not when someone clicks. */
function assertCallable(element: HtmlElement, instance: LiveInstance): void {
  const text = callOf(element)
  if (!text) return
  try {
    actionCall(instance, parseCall(text))
  } catch (cause) {
    const name = text.replace(/\(.*/s, '')
    const hint = instance.actions.has(name)
      ? 'Arguments are literals. Print a value as {{ JSON.stringify(value) }}.'
      : (didYouMean(name, instance.actions.keys()) ?? 'Put @Action() before the method.')
    throw new FluteError('E_LIVE_ACTION', `In "${instance.definition.name}": ${messageOf(cause)}`, {
      hint,
    })
  }
}
