import { FluteError } from '../kernel/errors.ts'
import { mistakes } from '../kernel/mistakes/mistakes.ts'
import { isInside } from '../kernel/paths.ts'
import type { ViewFinder } from '../views/view-finder.ts'
import type { ComponentDefinition } from './component-definition.ts'
import type { Component } from './component.ts'

export const SUFFIX = '-component'

interface Known {
  /** The component of exactly that name. */
  search(name: string, from: string): ComponentDefinition | undefined
  isLive(definition: ComponentDefinition): boolean
}

/** The second name of a class whose name ends in `Component`. */
export class ShortNames {
  readonly #finder: ViewFinder
  readonly #components: Known

  constructor(finder: ViewFinder, components: Known) {
    this.#finder = finder
    this.#components = components
  }

  /** `AlertComponent` is `alert` too, unless that is another component's name. */
  find(written: string, from: string): ComponentDefinition | undefined {
    const exact = this.#components.search(written, from)
    if (exact && exact.kind !== 'template') return this.named(exact)
    const suffixed = this.#components.search(written + SUFFIX, from)
    if (suffixed?.kind !== 'class') return exact
    const name = suffixed.name.slice(0, -SUFFIX.length)
    if (this.#hasView(suffixed, suffixed.name)) return exact ?? suffixed
    if (!exact) return { ...suffixed, name }
    if (exact.owner !== suffixed.owner) {
      const isOwnTemplate = this.#finder
        .foldersOf(suffixed.owner)
        .some((each) => isInside(each, from))
      if (isOwnTemplate && this.#hasView(suffixed, name)) noteTemplateWins(name, suffixed)
      return exact
    }
    const { render } = suffixed.type.prototype as Component
    const rendersIt = String(render).includes(`components.${name}`)
    const isItsView = rendersIt || viewsByShortName(String(render), name)
    const isYoyos = exact.file === this.#finder.find(`${exact.owner}::yoyo.${name}`)
    if (!render || isYoyos || (isItsView && this.#components.isLive(suffixed)))
      return { ...suffixed, name }
    if (rendersIt) noteTemplateWins(name, suffixed)
    return exact
  }

  /** Such a class goes by its short name, if its template does. */
  named(definition: ComponentDefinition): ComponentDefinition {
    if (definition.kind !== 'class' || !definition.name.endsWith(SUFFIX)) return definition
    const name = definition.name.slice(0, -SUFFIX.length)
    const needsShortView =
      !(definition.type.prototype as Component).render &&
      this.#components.search(`${definition.owner}::${name}`, '')?.kind === 'template' &&
      !this.#hasView(definition, definition.name) &&
      this.#hasView(definition, name)
    return needsShortView ? { ...definition, name } : definition
  }

  #hasView({ owner }: ComponentDefinition, name: string): boolean {
    return ['components', 'yoyo'].some((folder) => this.#finder.find(`${owner}::${folder}.${name}`))
  }
}

/** Whether some code has Yoyo's `this.view('name')`, or `this.view()`. */
function viewsByShortName(code: string, name: string): boolean {
  const calls = code.matchAll(/\bthis\.view\(\s*(?:\)|["'`]([^"'`]+))/g)
  return [...calls].some(([, given = name]) => given === name)
}

function noteTemplateWins(name: string, { name: long, file }: ComponentDefinition): void {
  mistakes()?.note(
    new FluteError('W_COMPONENT', `"${name}" is a template's name, and does not use this class.`, {
      place: file ? { file } : undefined,
      hint: `Write <x-${long}>.`,
    }),
  )
}
