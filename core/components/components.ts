import path from 'node:path'
import { kebabCase } from 'change-case'
import type { Exports } from '../kernel/code-loader.ts'
import { FluteError } from '../kernel/errors.ts'
import { dottedName, isFile, listFiles } from '../kernel/files.ts'
import type { Names } from '../kernel/names/names.ts'
import { Registry } from '../kernel/names/registry.ts'
import { didYouMean } from '../kernel/nearest.ts'
import { isInside } from '../kernel/paths.ts'
import { authorsPlace } from '../kernel/problem.ts'
import type { Output } from '../views/markup.ts'
import { TEMPLATE_FILE, type ViewFinder } from '../views/view-finder.ts'
import type { Views } from '../views/views.ts'
import { lifetimeOfComponent, renderCached } from './cached-component.ts'
import { renderClassComponent } from './class-component.ts'
import type { ComponentCall } from './component-call.ts'
import type { ComponentDefinition } from './component-definition.ts'
import { Component, type ComponentClass, type FunctionComponent } from './component.ts'
import { renderFunctionComponent } from './function-component.ts'
import { islandIn, islandOf } from './island-reference.ts'
import { ShortNames, SUFFIX } from './short-names.ts'
import { renderTemplateComponent } from './template-component.ts'

const NAME = /^(?:([a-z][a-z0-9-]*)::)?([\p{L}\p{N}_-]+(?:\.[\p{L}\p{N}_-]+)*)$/u

/** The standard theme's components that the first release lacked. */
const ADDED_LATER = ['mail.button']

export const isComponentClass = (value: unknown): value is ComponentClass =>
  typeof value === 'function' && value.prototype instanceof Component

/** The components of one build of the site, of all three kinds. */
export class Components {
  /** How a higher layer takes over the components that are its own. */
  rendererFor?: (
    definition: ComponentDefinition,
  ) => ((call: ComponentCall, definition: ComponentDefinition) => Promise<string>) | undefined
  readonly #views: Views
  readonly #finder: ViewFinder
  readonly #coded: Registry<ComponentDefinition>
  readonly #found = new Map<string, Map<string, ComponentDefinition>>()
  /** Made once a name has that suffix. */
  #shortNames?: ShortNames

  /** @param extraFolders Folders of templates that are searched before the theme. */
  constructor(
    views: Views,
    readonly extraFolders: string[],
    names: Names,
  ) {
    this.#coded = new Registry(names, 'component', {
      describe: (_, { name }) => `the component "${name}"`,
    })
    this.#views = views
    this.#finder = views.finder
  }

  add(
    owner: string,
    written: string,
    value: ComponentClass | FunctionComponent,
    file?: string,
  ): void {
    const name = written.replace(/[^.]+/g, (part) => kebabCase(part)).replace(/\.index$/, '')
    const key = `${owner}::${name}`
    const kind = isComponentClass(value)
      ? { kind: 'class' as const, type: value }
      : { kind: 'function' as const, render: value }
    const definition = { name, owner, file, ...kind }
    const known = this.#coded.get(key)
    if (known && islandOf(value)?.givesWay && owner !== 'flute') return
    if (name.endsWith(SUFFIX)) {
      this.#shortNames ??= new ShortNames(this.#finder, {
        search: (other, from) => this.#search(other, from),
        isLive: (other) => Boolean(this.rendererFor?.(other)),
      })
    }
    // In the theme's namespace, a child's component replaces its parent's.
    if (owner === 'flute' || islandIn(known)?.givesWay) this.#coded.replace(key, definition, owner)
    else this.#coded.add(key, definition, owner)
  }

  /** The exports of a file, without those that are components already. */
  notAdded(exports: Exports): Exports {
    const added = new Set<unknown>(
      this.#coded
        .values()
        .map((each) =>
          each.kind === 'class' ? each.type : each.kind === 'function' && each.render,
        ),
    )
    return Object.fromEntries(Object.entries(exports).filter(([, value]) => !added.has(value)))
  }

  /** @param from The template that asks. Its module is searched before the other modules. */
  find(name: string, from = ''): ComponentDefinition | undefined {
    const known = this.#found.get(from)?.get(name)
    if (known) return known
    const definition = this.#shortNames
      ? this.#shortNames.find(name, from)
      : this.#search(name, from)
    if (definition && !this.#views.options.development) {
      this.#found.set(from, (this.#found.get(from) ?? new Map()).set(name, definition))
    }
    return definition
  }

  has(name: string): boolean {
    return this.find(name) !== undefined
  }

  /** Every component's name; a module's has its namespace. */
  names(): string[] {
    const inFolder = (folder: string): string[] =>
      listFiles(folder, TEMPLATE_FILE).map((file) => dottedName(folder, file))
    const templates = ['flute', ...this.#finder.modules.keys()].flatMap((owner) =>
      this.#foldersOf(owner)
        .flatMap(inFolder)
        .map((name) => `${owner}::${name.replace(/\.index$/, '')}`),
    )
    const names = [...templates, ...this.#coded.names()].map((name) => name.replace(/^flute::/, ''))
    return [...new Set(names)].sort()
  }

  definitionOf(type: ComponentClass): ComponentDefinition {
    const known = this.#coded.values().find((each) => each.kind === 'class' && each.type === type)
    return (
      (known && this.#shortNames?.named(known)) ??
      known ?? {
        kind: 'class',
        type,
        name: kebabCase(type.name),
        owner: 'flute',
      }
    )
  }

  missing(name: string): FluteError {
    const names = this.names().flatMap((each) => [each.replace(/.*::/, ''), each])
    const file = `views/components/${String(name).replace(/.*::/, '').replaceAll('.', '/')}.edge`
    return new FluteError('E_COMPONENT_MISSING', `There is no component "${name}".`, {
      token: String(name),
      hint:
        (this.#finder.find(name) &&
          `That is a view. Write view('${name}'), or @component('${name}') to give it slots.`) ??
        didYouMean(String(name), names) ??
        `Write it in ${file}, or put the tag in @verbatim if it is none.`,
    })
  }

  render(
    call: ComponentCall,
    definition = this.find(call.name, call.caller.template?.source.file),
  ): Output {
    if (!definition) throw this.missing(call.name)
    const { tracer } = this.#views
    if (!tracer) return this.#renderAnyKind(call, definition)
    const { owner, name, file } = definition
    for (const slot of call.slots.values()) slot.writtenIn(call.caller)
    return tracer.trace(
      { kind: 'component', name: owner === 'flute' ? name : `${owner}::${name}`, file },
      () => this.#renderAnyKind(call, definition),
    )
  }

  #renderAnyKind(call: ComponentCall, definition: ComponentDefinition): Output {
    const special = this.rendererFor?.(definition)
    if (special) return special(call, definition).catch(throwPlacedInCode)
    const lifetime = lifetimeOfComponent(definition, this.#views)
    return lifetime
      ? renderCached(call, definition, lifetime, (own) => this.#render(own, definition))
      : this.#render(call, definition)
  }

  #render(call: ComponentCall, definition: ComponentDefinition): Output {
    if (definition.kind === 'template') {
      return renderTemplateComponent(call, this.#views.templates.get(definition.file))
    }
    try {
      const view = `${definition.owner}::components.${definition.name}`
      const output =
        definition.kind === 'class'
          ? renderClassComponent(call, definition.type, view)
          : renderFunctionComponent(call, definition.render)
      return typeof output === 'string' ? output : output.catch(throwPlacedInCode)
    } catch (error) {
      throwPlacedInCode(error)
    }
  }

  #search(written: string, from: string): ComponentDefinition | undefined {
    const [, namespace, name] = NAME.exec(written) ?? []
    if (!name) return undefined
    const modules = [...this.#finder.modules.keys()]
    const own = modules.filter((key) =>
      this.#finder.foldersOf(key).some((folder) => isInside(folder, from)),
    )
    const codeOnly = this.#coded.values().map(({ owner }) => owner)
    const owners = this.#givesWay(name)
      ? [...own, ...modules, ...codeOnly, 'flute']
      : ['flute', ...own, ...modules, ...codeOnly]
    for (const owner of namespace ? [namespace] : new Set(owners)) {
      const coded = this.#coded.get(`${owner}::${name}`)
      // A class's template is its view, and no component of its own.
      if (coded?.kind === 'class') return coded
      const file = this.#foldersOf(owner)
        .map((folder) => path.join(folder, ...name.split('.')))
        .flatMap((stem) => [`${stem}.edge`, path.join(stem, 'index.edge')])
        .find(isFile)
      if (file && !this.#isNearer(coded, file)) return { kind: 'template', name, owner, file }
      if (coded) return coded
    }
    return undefined
  }

  /** Whether the themes have a component only because the standard one has gained it. A module's then wins. */
  #givesWay(name: string): boolean {
    if (!ADDED_LATER.includes(name)) return false
    const file = this.#finder.find(`components.${name}`) ?? ''
    return isInside(this.#finder.themes.at(-1)!, file)
  }

  /** Whether a theme's function comes before a template, which is then one of its parents'. */
  #isNearer(coded: ComponentDefinition | undefined, template: string): boolean {
    const themes = this.#finder.themes
    const rank = (file = ''): number => themes.findIndex((folder) => isInside(folder, file))
    return coded?.owner === 'flute' && rank(coded.file) >= 0 && rank(coded.file) < rank(template)
  }

  #foldersOf(owner: string): string[] {
    const folders = ['components', 'yoyo'].flatMap((name) =>
      this.#finder.foldersOf(owner).map((folder) => path.join(folder, name)),
    )
    return owner === 'flute' ? [...this.extraFolders, ...folders] : folders
  }
}

/** An error from a component's own code is reported there, and not at the tag that called it. */
function throwPlacedInCode(error: unknown): never {
  if (error instanceof Error && !(error as FluteError).place)
    Object.assign(error, { place: authorsPlace(error) })
  throw error
}
