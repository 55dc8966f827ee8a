import { kebabCase } from 'change-case'
import { conflict, FluteError } from '../kernel/errors.ts'
import { type Directive, endsOf } from './directive.ts'

/** What the language needs to know of a site's components. */
export interface ComponentNames {
  has(name: string): boolean
  names(): string[]
}

/** The words that one site's templates may use. */
export class Language {
  readonly directives = new Map<string, Directive>()
  readonly ends = new Set<string>(['endverbatim'])
  readonly branches = new Set<string>()
  components?: ComponentNames
  readonly #owners = new Map<string, string>()

  constructor(readonly componentPrefix = 'x-') {}

  add(directive: Directive, owner: string): void {
    const name = directive.name.toLowerCase()
    if (owner !== 'flute' && !(/^[a-z]\w*$/.test(name) && (directive.run || directive.compile))) {
      const message = `The directive "${directive.name}" needs a one-word name, and run() or compile().`
      throw new FluteError('E_DIRECTIVE', message)
    }
    const taken = this.ends.has(name) ? 'flute' : this.#owners.get(name)
    if (taken) throw conflict(`the directive @${directive.name}`, taken, owner)
    this.#owners.set(name, owner)
    this.directives.set(name, directive)
    for (const end of endsOf(directive)) this.ends.add(end)
    for (const branch of Object.keys(directive.branches ?? {})) this.branches.add(branch)
  }

  hasComponent(name: string): boolean {
    return this.components?.has(name) ?? false
  }

  /** `forms.text-input` for `@forms.textInput()`, and `blog::card` for `@blog.card()`. */
  componentForEdgeTag(path: string): string | undefined {
    const name = path.replace(/[^.]+/g, (part) => kebabCase(part))
    return [name, name.replace('.', '::')].find((each) => this.hasComponent(each))
  }

  /** Everything, besides a template's text, that decides what it compiles to. */
  fingerprint(): string {
    const directives = [...this.directives.values()].map((each) =>
      JSON.stringify(each, (_, value) => (typeof value === 'function' ? String(value) : value)),
    )
    return [this.componentPrefix, ...directives, ...(this.components?.names() ?? [])].join('\n')
  }
}
