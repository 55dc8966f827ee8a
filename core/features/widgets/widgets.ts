import { randomUUID } from 'node:crypto'
import { sentenceCase } from 'change-case'
import { iconBody } from '../../components/icon.ts'
import { assertSchema, loadOptions } from '../../fields/field-schema.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { checkValues } from '../../fields/relations.ts'
import { refusalsAsError } from '../../http/validation/validate.ts'
import { Boundary } from '../../kernel/boundary/boundary.ts'
import { inject, injectIfBound, Token } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { htmlString, looksLikeHtml, placeOfHtmlString } from '../../kernel/mistakes/html-strings.ts'
import { mistakes } from '../../kernel/mistakes/mistakes.ts'
import type { Names } from '../../kernel/names/names.ts'
import { Registry } from '../../kernel/names/registry.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import { authorsPlace } from '../../kernel/problem.ts'
import { assertLifetime } from '../../views/cached-fragment.ts'
import type { WidgetDefinition } from './define-widget.ts'
import type { Placement } from './placement.ts'
import { SECTION, SECTION_WIDGET } from './section-widget.ts'
import { definitionOfWidget, isWidgetObject, type WidgetInterface } from './widget-class.ts'

/** A widget of the running site, with its defaults filled in. */
export interface Widget extends Required<WidgetDefinition> {
  owner: string
}

/** The module whose provider or extension is running, while it may still add to the site. */
export const Contributor = new Token<{ key: string; mayContribute(): boolean }>('Contributor')

/** The widgets of one build of the site. */
export class Widgets {
  readonly #all: Registry<Widget>
  readonly #sources = new WeakMap<Widget, { file?: string; code: unknown }>()
  readonly #taken = new Set<unknown>()

  /** @internal */
  constructor(names: Names) {
    this.#all = new Registry(names, 'widget name')
  }

  /** Adds a widget that is not in a `widgets/` folder, from a provider or an extension. */
  register<Schema extends FieldSchema>(definition: WidgetDefinition<Schema>): void
  /** Takes an object as PHP Flute writes one. */
  register(widget: WidgetInterface): void
  /** @internal */
  register(definition: WidgetDefinition, file: string): void
  register(given: WidgetDefinition | WidgetInterface, file?: string): void {
    const module = injectIfBound(Contributor)
    if (!module)
      throw new FluteError('E_TOO_LATE', 'A widget can be registered only while its module boots.')
    if (!module.mayContribute()) return
    const definition = isWidgetObject(given) ? definitionOfWidget(() => given) : given
    const { name, settings = {}, render } = definition
    if (!/^[a-z][a-z0-9]*(-[a-z0-9]+)*$/.test(name ?? '') || typeof render !== 'function') {
      throw new FluteError(
        'E_WIDGET',
        `The widget "${name}" needs a name like recent-articles, and a render function.`,
        { hint: "Write defineWidget({ name: 'clock', render: () => … })." },
      )
    }
    if (Object.keys(settings).some((key) => key.startsWith('_')))
      throw new FluteError(
        'E_WIDGET',
        `A setting of the widget "${name}" starts with _, which is kept for the editor's own fields.`,
      )
    assertSchema(settings, `the widget "${name}"`)
    assertLifetime(definition.cache, `the widget "${name}"`)
    if (definition.icon) iconBody(definition.icon)
    const defaults = {
      title: sentenceCase(name),
      description: '',
      category: '',
      icon: 'puzzle',
      width: 12,
      permission: '',
      cache: false,
      yieldsH1: false,
      version: 1,
      sample: () => ({}),
      migrate: (stored: Record<string, unknown>) => stored,
    }
    const widget = { ...defaults, ...definition, settings, owner: module.key }
    if (mistakes()) widget.render = notingHtmlText(widget.render, name, file)
    const boundary = new Boundary(`The widget "${name}"`, module.key)
    widget.sample &&= boundary.waiting(widget.sample)
    widget.migrate &&= boundary.immediate(widget.migrate)
    this.#all.add(name, widget, module.key)
    this.#sources.set(widget, { file, code: given.render })
    this.#taken.add(given).add(given.constructor)
  }

  /** @internal Whether this definition, or an object of this class, has been registered. */
  hasTaken(value: unknown): boolean {
    return this.#taken.has(value)
  }

  /** @internal A widget's file, if it has one of its own, and its `render` as it was written. */
  sourceOf(widget: Widget): { file?: string; code: unknown } {
    return this.#sources.get(widget) ?? { code: widget.render }
  }

  all(): Widget[] {
    return this.#all.values()
  }

  find(name: string): Widget | undefined {
    return name === SECTION ? SECTION_WIDGET : this.#all.get(name)
  }

  /** A placement of a widget, at its usual width, for `layout.insert()`. */
  newPlacement(name: string, settings: Record<string, unknown> = {}): Placement {
    const { width, version } = this.require(name)
    return { id: randomUUID(), widget: name, settings, width, version }
  }

  /** A placement's stored settings, migrated if they are from an earlier version of its widget. */
  settingsOf({
    widget: name,
    settings,
    version = 1,
  }: Pick<Placement, 'widget' | 'settings' | 'version'>): Record<string, unknown> {
    const widget = this.require(name)
    return version < widget.version ? widget.migrate(structuredClone(settings), version) : settings
  }

  /** @internal */
  require(name: string): Widget {
    const widget = this.find(name)
    if (widget) return widget
    throw new FluteError('E_WIDGET_MISSING', `There is no widget "${name}".`, {
      token: name,
      hint: didYouMean(String(name), this.#all.names()) ?? '"flute widget:list" prints the names.',
    })
  }

  /**
   * Checks settings that someone entered for a widget, and returns them converted and complete.
   * A failure is thrown as a `ValidationError`, with each field under `settings.`.
   */
  async parseSettings(
    name: string,
    input: Record<string, unknown>,
  ): Promise<Record<string, unknown>> {
    const schema = await loadOptions(this.require(name).settings)
    const { values, refusals } = await checkValues(schema, input)
    if (refusals.size === 0) return values
    throw refusalsAsError(refusals)
  }
}

/** A widget for PHP Flute returns its HTML as a string, which Flute prints as text. */
function notingHtmlText(render: Widget['render'], name: string, file?: string): Widget['render'] {
  const place = file ? { file } : authorsPlace(new Error())
  const note = <Content>(content: Content): Content => {
    if (looksLikeHtml(content))
      mistakes()?.note(
        htmlString(`The widget "${name}"`, (file && placeOfHtmlString(file)) || place),
      )
    return content
  }
  return function (this: Widget, settings) {
    const content = render.call(this, settings)
    return content instanceof Promise ? content.then(note) : note(content)
  }
}

/**
 * The site's widgets.
 * @example widgets().register(defineWidget({ name: 'clock', render: () => formatDate(new Date()) }))
 */
export function widgets(): Widgets {
  return inject(Widgets)
}
