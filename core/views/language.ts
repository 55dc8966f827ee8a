import { kebabCase, snakeCase } from 'change-case'
import { digest } from '../kernel/digest.ts'
import { FluteError } from '../kernel/errors.ts'
import { conflict, type Names } from '../kernel/names/names.ts'
import { Registry } from '../kernel/names/registry.ts'
import { type Arity, arityOf, type Directive, endsOf } from './directive.ts'

/** What the language needs to know of a site's components. */
export interface ComponentNames {
  has(name: string): boolean
  names(): string[]
}

/** The words that one site's templates may use. */
export class Language {
  readonly directives: Registry<Directive>
  readonly ends = new Set<string>(['endverbatim'])
  readonly branches = new Set<string>()
  /** The helpers that are functions. They count only where they are called. */
  readonly functions = new Set<string>()
  components?: ComponentNames
  readonly #compiledElsewhere = new Set<string>()
  readonly #foreign = new Set<string>()
  #asked?: Map<string, boolean>
  #directivesDigest?: string

  constructor(
    names: Names,
    readonly componentPrefix = 'x-',
  ) {
    this.directives = new Registry(names, 'directive', {
      describe: (_, { name }) => `the directive @${name}`,
    })
  }

  add(directive: Directive, owner: string): void {
    const name = directive.name.toLowerCase()
    if (owner !== 'flute' && !(/^[a-z]\w*$/.test(name) && (directive.run || directive.compile))) {
      const message = `The directive "${directive.name}" needs a one-word name, and run() or compile().`
      throw new FluteError('E_DIRECTIVE', message)
    }
    if (this.ends.has(name)) throw conflict(`the directive @${directive.name}`, 'flute', owner)
    if (!this.directives.add(name, directive, owner)) return
    this.#directivesDigest = undefined
    if (owner !== 'flute') this.#foreign.add(name)
    if (owner !== 'flute' && directive.compile) this.#compiledElsewhere.add(name)
    if (directive.late) return
    for (const end of endsOf(directive)) this.ends.add(end)
    for (const branch of Object.keys(directive.branches ?? {})) this.branches.add(branch)
  }

  /** The arguments of `word`, if it can divide that block. `@else<condition>` divides any condition. */
  branchOf(block: Directive, word: string): Arity | undefined {
    if (block.branches && Object.hasOwn(block.branches, word)) return block.branches[word]
    if (block.lateBranches && Object.hasOwn(block.lateBranches, word))
      return block.lateBranches[word]
    const other =
      block.test && word.startsWith('else') ? this.directives.get(word.slice(4)) : undefined
    return other?.test && arityOf(other)
  }

  hasComponent(name: string): boolean {
    const exists = this.components?.has(name) ?? false
    this.#asked?.set(name, exists)
    return exists
  }

  /** Gives what `work` returns, and each answer that `hasComponent` gave it. */
  notingComponents<T>(work: () => T): [T, [string, boolean][]] {
    const asked = (this.#asked = new Map())
    try {
      return [work(), [...asked]]
    } finally {
      this.#asked = undefined
    }
  }

  /** Whether a module or a theme writes this directive's code, which may then turn on anything. */
  isCompiledElsewhere(directive: string): boolean {
    return this.#compiledElsewhere.has(directive)
  }

  /** Whether a module or a theme has added this directive. */
  isForeign(directive: string): boolean {
    return this.#foreign.has(directive)
  }

  /** `forms.text-input` for `@forms.textInput()`, and `blog::card` for `@blog.card()`. */
  componentForEdgeTag(path: string): string | undefined {
    const names = [kebabCase, snakeCase].map((spell) =>
      path.replace(/[^.]+/g, (part) => spell(part)),
    )
    return names
      .flatMap((name) => [name, name.replace('.', '::')])
      .find((each) => this.hasComponent(each))
  }

  /** The directives and the helpers, as far as they decide what a template compiles to. */
  grammar(): string {
    this.#directivesDigest ??= digest(
      JSON.stringify(this.directives.values(), (_, value) =>
        typeof value === 'function' ? String(value) : value,
      ),
    )
    return [this.componentPrefix, this.#directivesDigest, ...this.functions].join('\n')
  }

  /** Everything, besides a template's text, that decides what it compiles to. */
  fingerprint(): string {
    return [this.grammar(), ...(this.components?.names() ?? [])].join('\n')
  }
}
