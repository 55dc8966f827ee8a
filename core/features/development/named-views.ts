import type { ComponentDefinition } from '../../components/component-definition.ts'
import { Components } from '../../components/components.ts'
import type { Container } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import { shortPath } from '../../kernel/problem.ts'
import { readText } from '../../kernel/text-file.ts'
import type { ViewFinder } from '../../views/view-finder.ts'
import { Views } from '../../views/views.ts'
import { type Widget, Widgets } from '../widgets/widgets.ts'

/** A widget or a component, and the views that draw it. */
export interface Part {
  kind: 'widget' | 'component'
  name: string
  views: string[]
  file?: string
  /** Where a theme's template would take the place of its code. */
  replacement?: string
}

const KIND_AND_NAME = /^(?:(widget):(?!:)|(component:(?!:)|<?x-))?(.*?)(?:\s*\/?>)?$/s
/** A name with a module's key, or whatever `view()` is given. A `${` leaves its end open. */
const VIEW_IN_CODE = /(?:\bview\)?\(\s*['"`]|['"`](?=[\w-]+::))([\w:./-]+)(\$\{)?/g
const COMPONENT_IN_CODE = /\bcomponent\)?\(\s*['"`]([\w:.-]+)['"`]/g

/** Tells which view is meant by the name of a view, a widget or a component. */
export class NamedViews {
  readonly #finder: ViewFinder
  readonly #active: ViewFinder
  readonly #widgets: Widgets
  readonly #components: Components

  /** @param finder That of another theme than the active one. */
  constructor(site: Container, finder?: ViewFinder) {
    this.#active = site.get(Views).finder
    this.#finder = finder ?? this.#active
    this.#widgets = site.get(Widgets)
    this.#components = site.get(Components)
  }

  /** A view's own name comes first. */
  resolve(written: string): { view: string; part?: Part } {
    if (this.#finder.find(written)) return { view: written }
    const parts = this.partsNamed(written)
    if (parts.length === 0) throw this.#missing(written)
    const drawn = parts.filter(({ views }) => views.length > 0)
    if (drawn.length === 0) throw withoutView(parts[0]!)
    const views = new Set(drawn.flatMap((part) => part.views))
    if (views.size > 1) throw severalViews(written, drawn)
    return { view: [...views][0]!, part: drawn[0] }
  }

  /** Takes `hero`, `widget:hero`, `component:alert` and `x-alert`. */
  partsNamed(written: string): Part[] {
    const [, widgetOnly, componentOnly, name = ''] = KIND_AND_NAME.exec(written)!
    const widget = this.#widgets.find(written) ?? (!componentOnly && this.#widgets.find(name))
    const components = widgetOnly
      ? []
      : this.#fullNames(name).map((each) => this.#componentNamed(each))
    return [widget && this.#ofWidget(widget), ...components].filter((part) => !!part)
  }

  /** A theme's component has no prefix, but several modules may have one of a name. */
  #fullNames(name: string): string[] {
    const all = this.#components.names()
    const ofModules = all.filter((each) => each.endsWith(`::${name}`))
    return all.includes(name) || ofModules.length === 0 ? [name] : ofModules
  }

  #ofWidget(widget: Widget): Part {
    const { name, owner } = widget
    const { file, code } = this.#widgets.sourceOf(widget)
    const usual = `${owner}::widgets.${name}`
    // Its `render` may leave the work to another function, in its file or elsewhere.
    const guesses = [this.#viewsIn(String(code)), this.#finder.find(usual) ? [usual] : []]
    const views = guesses.find((each) => each.length > 0) ?? this.#viewsIn(this.#ownText(file))
    return { kind: 'widget', name, file, views }
  }

  /** A file that holds several widgets does not tell whose its views are. */
  #ownText(file?: string): string {
    const sharing = this.#widgets.all().filter((each) => this.#widgets.sourceOf(each).file === file)
    return file && sharing.length === 1 ? readText(file) : ''
  }

  #componentNamed(name: string): Part | undefined {
    const found = this.#components.find(name)
    if (!found) {
      // The theme that is asked about may have components that the active one lacks.
      const view = name.replace(/^(.+::)?/, '$1components.')
      return this.#finder.find(view) ? { kind: 'component', name, views: [view] } : undefined
    }
    const folder = found.owner === 'flute' ? 'views' : `views/modules/${found.owner}`
    const replacement =
      found.kind === 'function'
        ? `${folder}/components/${found.name.replaceAll('.', '/')}.edge`
        : undefined
    return { kind: 'component', name, file: found.file, views: this.#viewsOf(found), replacement }
  }

  #viewsOf(definition: ComponentDefinition): string[] {
    if (definition.kind === 'template') return [this.#active.nameOf(definition.file) ?? []].flat()
    if (definition.kind === 'function') return this.#viewsNamedIn(String(definition.render))
    const { owner, name, type } = definition
    const named = type.prototype.render ? this.#viewsNamedIn(String(type)) : []
    const usual = ['components', 'yoyo']
      .map((folder) => `${owner === 'flute' ? '' : `${owner}::`}${folder}.${name}`)
      .filter((view) => this.#finder.find(view))
    return named.length > 0 ? named : usual.slice(0, 1)
  }

  #viewsIn(code: string): string[] {
    const ofComponents = [...code.matchAll(COMPONENT_IN_CODE)].flatMap(
      ([, name]) => this.#componentNamed(name!)?.views ?? [],
    )
    return [...new Set([...this.#viewsNamedIn(code), ...ofComponents])]
  }

  #viewsNamedIn(code: string): string[] {
    const views = [...code.matchAll(VIEW_IN_CODE)].flatMap(([, name, isOpen]) =>
      isOpen ? this.#allViews().filter((view) => view.startsWith(name!)) : name!,
    )
    return [...new Set(views)].filter((view) => this.#finder.find(view))
  }

  #allViews(): string[] {
    return ['flute', ...this.#finder.modules.keys()].flatMap((key) =>
      this.#finder.namesIn(key).map((name) => (key === 'flute' ? name : `${key}::${name}`)),
    )
  }

  #missing(written: string): FluteError {
    const [, widgetOnly, componentOnly, name = ''] = KIND_AND_NAME.exec(written)!
    const widgets = this.#widgets.all().map((widget) => widget.name)
    const components = this.#components.names().flatMap((each) => [each.replace(/.*::/, ''), each])
    const near = didYouMean(name, [
      ...(componentOnly ? [] : widgets),
      ...(widgetOnly ? [] : components),
    ])
    const ofView = this.#finder.missing(written)
    const nearView = ofView.hint?.startsWith('Did you mean') ? ofView.hint : undefined
    const looksLikeView = /[./]|::/.test(name) && !widgetOnly && !componentOnly
    if (looksLikeView && (nearView || !near)) return ofView
    const kinds = widgetOnly ?? (componentOnly ? 'component' : 'view, widget or component')
    return new FluteError('E_VIEW_MISSING', `There is no ${kinds} "${name}".`, {
      hint: near ?? nearView ?? '"flute widget:list" and "flute component:list" print the names.',
    })
  }
}

function withoutView({ kind, name, file, replacement }: Part): FluteError {
  const code = file ? `the code in ${shortPath(file)}` : 'code'
  return new FluteError('E_NO_VIEW', `The ${kind} "${name}" has no view: ${code} draws it.`, {
    hint: replacement
      ? `To replace it whole, write ${replacement} in your theme.`
      : 'A theme can restyle it. If it chooses a view as it runs, name that view.',
  })
}

function severalViews(written: string, parts: Part[]): FluteError {
  const sentences = parts.map(
    ({ kind, name, views }) => `The ${kind} "${name}" has ${views.join(', ')}.`,
  )
  return new FluteError('E_SEVERAL_VIEWS', `"${written}" has several views.`, {
    hint: `${sentences.join(' ')} Name the view that you mean.`,
  })
}
