import { propName } from '../../../components/component-call.ts'
import { Components } from '../../../components/components.ts'
import { Container } from '../../../kernel/container.ts'
import { FluteError, type Place } from '../../../kernel/errors.ts'
import { didYouMean } from '../../../kernel/nearest.ts'
import { describeError } from '../../../kernel/problem.ts'
import { readText, SourceText } from '../../../kernel/text-file.ts'
import type { Template } from '../../../views/templates.ts'
import { Views } from '../../../views/views.ts'
import type { Check } from '../../checks.ts'
import { namesProp } from '../bindings.ts'
import {
  callOf,
  closest,
  HtmlElements,
  isControl,
  isTrigger,
  namedProps,
} from '../html-elements.ts'
import { isLiveClass, LiveInstance } from '../live-instance.ts'
import { viewNameOf } from './methods.ts'
import { fateOf, openFieldOf, sentBy } from './offers.ts'

const UNRETURNED_REDIRECT = /(?<![\w.#]|[=(,?:>&|[/*]\s*|\b(?:return|await)\s+)redirect\(/
const CHANGING_CONTENT = /\{\{(?!--)|\{!!|@(if|unless|for|foreach|forelse|each)\b/

/** Code that builds on what a field held before. */
const buildingOn = (field: string): RegExp =>
  new RegExp(
    `this\\.${field}(\\+\\+|--|\\s*[-+*]=|\\.push\\(|\\s*=\\s*!?this\\.${field}\\b)|(\\+\\+|--)this\\.${field}\\b`,
  )

/** What is written as for Yoyo, and does not do here what it does there. */
export function mistakesOf(instance: LiveInstance): FluteError[] {
  return [
    ...classMistakes(instance),
    ...instance.templates().flatMap((each) => markupMistakes(instance, each)),
  ]
}

function classMistakes({
  definition,
  component,
  plain,
  specs,
  actions,
  isTemplate,
  isPlain,
}: LiveInstance): FluteError[] {
  const { file, name } = definition
  if (isTemplate || !file) return []
  const found: FluteError[] = []
  const placeOf = (pattern: RegExp): Place => {
    const source = new SourceText(file, readText(file))
    return source.placeAt(Math.max(0, source.text.search(pattern)))
  }
  const warn = (code: string, pattern: RegExp, message: string, hint: string): void =>
    void found.push(new FluteError(code, message, { hint, place: placeOf(pattern) }))

  for (const [list, entry] of plain.strays) {
    const [kind, names] =
      list === 'listeners' ? ['method', plain.methods] : ['field', Object.keys(component)]
    warn(
      'W_LIVE_MEMBER',
      new RegExp(`\\b${list}\\b`),
      `The list ${list} of "${name}" is ignored, because "${entry}" is no ${kind}.`,
      didYouMean(entry, names) ?? `Declare that ${kind}, or give the list another name.`,
    )
  }
  const code = [...new Set([...plain.methods, ...actions.keys()])]
    .map((method) => String(Reflect.get(component, method)))
    .join('\n')
  const actionCode = [...actions.keys()]
    .map((action) => String(Reflect.get(component, action)))
    .join('\n')
  for (const field of Object.keys(component)) {
    const isKept = specs.has(field) || (isPlain && plain.fields.includes(field))
    if (isKept || !/^\w+$/.test(field) || !buildingOn(field).test(actionCode)) continue
    warn(
      'W_LIVE_MEMBER',
      buildingOn(field),
      `The field "${field}" of "${name}" starts afresh in every request.`,
      'To keep it, put @Prop() before it.',
    )
  }
  if (!plain.methods.includes('redirect') && UNRETURNED_REDIRECT.test(code)) {
    warn(
      'W_LIVE_REDIRECT',
      UNRETURNED_REDIRECT,
      'This redirect() is not returned, so it does nothing.',
      'Write return redirect(…).',
    )
  }
  return found
}

function markupMistakes(instance: LiveInstance, { source }: Template): FluteError[] {
  const html = new HtmlElements(source.text)
  return html.own.flatMap((element) => {
    const { name = '', 'yoyo:ignore': ignore } = element.attributes
    const warning = (message: string, hint: string): FluteError =>
      new FluteError('W_LIVE_MARKUP', message, { hint, place: source.placeAt(element.start) })
    const declare = (name: string): string =>
      instance.isTemplate
        ? `Name "${name}" in yoyo:props.`
        : `Declare "${name}" with @Prop({ writable: true }).`

    if (ignore === '' && !instance.followsYoyo && CHANGING_CONTENT.test(html.contentOf(element))) {
      return warning(
        'What is inside yoyo:ignore stays as it was first rendered.',
        'To have it updated, remove the attribute. If it is meant to stay, write yoyo:ignore="always".',
      )
    }
    if (element.name === 'form' && fateOf(element, html, instance) === 'native') {
      return warning(
        "This form loads the page anew, and the component's state is lost.",
        'To update the component, write <form yoyo>. If the page is meant to load, add method="get".',
      )
    }
    const unset = sentBy(element)
      .map(propName)
      .find(
        (each) =>
          Object.hasOwn(instance.component, each) &&
          !namesProp(instance, each) &&
          !(instance.isPlain && openFieldOf(instance, each)),
      )
    if (unset)
      return warning(`The value that this sends does not set the field "${unset}".`, declare(unset))
    const isLoose =
      isControl(element) &&
      /^[\w-]+$/.test(name) &&
      !('yoyo:val' in element.attributes) &&
      !namesProp(instance, name)
    if (!isLoose || 'yoyo' in element.attributes) return []
    const isOpen = openFieldOf(instance, name)
    if (isTrigger(element)) {
      const isMute = !isOpen && callOf(element) === undefined
      return isMute
        ? warning(`The value of "${name}" is not sent with its update.`, declare(name))
        : []
    }
    const form = closest(element, 'form')
    const missesField =
      form &&
      isTrigger(form) &&
      Object.hasOwn(instance.component, propName(name)) &&
      !(isOpen && instance.isPlain)
    return missesField
      ? warning(`This control does not set the field "${name}".`, declare(name))
      : []
  })
}

/** Looks at every live class, and at every template alone that has `yoyo:props`. */
export const LIVE_CHECK: Check = {
  forEveryTheme: true,
  run(scope) {
    const [components, views] = [scope.get(Components), scope.get(Views)]
    return components.names().flatMap((name) => {
      const definition = components.find(name)
      if (!definition || definition.kind === 'function') return []
      const isClass = definition.kind === 'class'
      const file = isClass
        ? views.finder.find(viewNameOf(views, definition.owner, definition.name) ?? '')
        : definition.file
      const template = file ? views.templates.inspectFile(file).template : undefined
      const writable = template && !isClass ? namedProps(template) : undefined
      if (isClass ? !isLiveClass(definition.type) : !writable) return []
      try {
        return new Container(scope).run(() => {
          const snapshot = {
            component: name,
            user: null,
            path: '/',
            guards: [],
            props: '',
            writable,
          }
          const instance = new LiveInstance(definition, 'check', snapshot)
          instance.template = template
          return mistakesOf(instance).map(describeError)
        })
      } catch {
        // The component may need a request to be made. It is then looked at when it renders.
        return []
      }
    })
  },
}
