import path from 'node:path'
import { Assets } from '../assets/assets.ts'
import { propName } from '../components/component-call.ts'
import { Components } from '../components/components.ts'
import { declaredProps } from '../components/declared-props.ts'
import { Icon, iconBody } from '../components/icon.ts'
import { Image } from '../components/image.ts'
import { islandIn } from '../components/island-reference.ts'
import { isSchema, parseProp } from '../components/props.ts'
import { Checks } from '../features/checks.ts'
import { A_FUNCTION, unsendable } from '../features/islands/sent-props.ts'
import { Routes } from '../http/routing/routes.ts'
import { Phrases } from '../i18n/phrases.ts'
import type { Container } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import { isFile } from '../kernel/files.ts'
import { didYouMean } from '../kernel/nearest.ts'
import type { Facts, Reference } from '../views/compiler/facts.ts'
import { layoutCycle } from '../views/directives/sections.ts'
import { Views } from '../views/views.ts'
import type { InactiveCode } from './inactive-code.ts'

/** Looks up the names that templates spell out, with the same code that a render would use. */
export class ReferenceChecker {
  /** The sources of the assets that have been looked up. */
  readonly assets: string[] = []
  readonly #container: Container
  readonly #views: Views
  readonly #inactive: InactiveCode
  readonly #publicFolder: string
  readonly #phrases: Set<string>
  readonly #facts = new Map<string, Facts>()

  constructor(container: Container, inactive: InactiveCode, publicFolder: string) {
    this.#container = container
    this.#views = container.get(Views)
    this.#inactive = inactive
    this.#publicFolder = publicFolder
    this.#phrases = container.get(Phrases).keys()
  }

  /** What is wrong with a reference in the template `from`. The errors have no place yet. */
  faultsOf(reference: Reference, from: string): FluteError[] {
    try {
      return this.#check(reference, from) ?? []
    } catch (error) {
      if (error instanceof FluteError) return [error]
      throw error
    }
  }

  #check(reference: Reference, from: string): FluteError[] | void {
    const { kind, name, alternatives = [], given } = reference
    const { finder } = this.#views
    const fault = (code: string, message: string, hint?: string): FluteError[] => [
      new FluteError(code, message, { token: name, hint }),
    ]
    switch (kind) {
      case 'layout':
        if (finder.find(name, from)) return this.#checkLayouts(name, [from])
        throw finder.missing(name, from)
      case 'view':
        if ([name, ...alternatives].some((each) => finder.find(each, from))) return
        throw finder.missing(name, from)
      case 'component':
        return this.#checkComponent(reference, from)
      case 'route': {
        const routes = this.#container.get(Routes)
        if (!routes.has(name) && (reference.guarded || this.#inactive.mayHaveRoute(name))) return
        const { path } = routes.named(name)
        return void (given && path.fill(Object.fromEntries(given.map((key) => [key, 'x'])), name))
      }
      case 'asset':
        return void this.assets.push(this.#container.get(Assets).finder.find(name))
      case 'public-file':
        if (isFile(path.join(this.#publicFolder, name))) return
        return fault(
          'E_ASSET_MISSING',
          `There is no file public/${name}.`,
          'For a file in a theme or a module, use assetUrl().',
        )
      case 'phrase':
        if (this.#phrases.has(name) || this.#inactive.mayHavePhrase(name)) return
        return fault(
          'E_PHRASE_MISSING',
          `There is no phrase "${name}".`,
          didYouMean(name, this.#phrases) ?? `Add it to i18n/<locale>/${name.split('.')[0]}.json.`,
        )
      default:
        // A theme declares the regions, and a module that is not enabled may declare anything else.
        if (kind === 'region' || !this.#inactive.spells(name))
          this.#container.get(Checks).names.get(kind)?.(name, this.#container)
    }
  }

  #checkComponent(
    { name, given, literals = {}, functions = [], orView }: Reference,
    from: string,
  ): FluteError[] | void {
    const components = this.#container.get(Components)
    const definition = components.find(name, from)
    if (!definition) {
      if ((orView && this.#views.finder.find(name, from)) || this.#inactive.mayHaveComponent(name))
        return
      throw components.missing(name)
    }
    const island = islandIn(definition)
    if (island)
      return functions.map((prop) => unsendable(path.basename(island.file), prop, A_FUNCTION))
    const builtIn = definition.kind === 'function' ? definition.render : undefined
    if (builtIn === Icon && literals.name) iconBody(literals.name)
    if (builtIn === Image && literals.src && !/^(\/|https?:|data:)/.test(literals.src))
      this.#container.get(Assets).finder.find(literals.src)
    if (!given) return
    const texts = new Map(
      Object.entries(literals).map(([attribute, text]) => [propName(attribute), text]),
    )
    return Object.entries(
      definition.kind === 'function' ? {} : declaredProps(definition, this.#views),
    ).flatMap(([prop, schema]) => {
      if (!isSchema(schema) || (given.includes(prop) && !texts.has(prop))) return []
      const parsed = parseProp(name, prop, schema, texts.get(prop))
      return parsed instanceof FluteError ? parsed : []
    })
  }

  /** Follows the layouts that are named by plain strings, and reports a ring of them. */
  #checkLayouts(name: string, chain: string[]): FluteError[] {
    const file = this.#views.finder.find(name, chain.at(-1))
    if (file === chain[0]) return [layoutCycle([...chain, chain[0]!], name)]
    if (!file || chain.includes(file)) return []
    const layouts = this.#factsOf(file).references.filter(({ kind }) => kind === 'layout')
    return layouts.length === 1 ? this.#checkLayouts(layouts[0]!.name, [...chain, file]) : []
  }

  #factsOf(file: string): Facts {
    if (!this.#facts.has(file)) this.#facts.set(file, this.#views.templates.inspectFile(file).facts)
    return this.#facts.get(file)!
  }
}
