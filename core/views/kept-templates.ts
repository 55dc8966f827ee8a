import { CodeCache } from '../kernel/code-cache.js'
import { statOf } from '../kernel/files.ts'
import { VERSION } from '../kernel/paths.ts'
import type { SourceText } from '../kernel/text-file.ts'
import { compile, type Compiled } from './compiler/compile.ts'
import type { Language } from './language.ts'

const MOST_TEMPLATES = 5000

/** Tells apart two copies of one version, as in a clone: a build writes every file of `dist/` anew. */
const COMPILER = `${VERSION} ${statOf(import.meta.filename)?.ctimeMs}`

interface Entry extends Pick<Compiled, 'script' | 'facts'> {
  /** The names that the compiler asked about, and whether each was a component's. */
  components: [string, boolean][]
}

/** Compiles a template's file, or takes what an earlier build or process has compiled from the same. */
export class KeptTemplates {
  readonly #cache: CodeCache
  readonly #language: Language

  constructor(folder: string, language: Language) {
    this.#cache = new CodeCache(folder, MOST_TEMPLATES)
    this.#language = language
  }

  compile(source: SourceText): Compiled {
    const language = this.#language
    const input = [COMPILER, language.grammar(), source.text].join('\n')
    const stored = this.#cache.read(source.file, input)
    const kept: Entry | undefined = stored && JSON.parse(stored.toString())
    if (kept?.components.every(([name, exists]) => language.hasComponent(name) === exists))
      return { script: kept.script, facts: kept.facts, faults: [] }

    const [compiled, components] = language.notingComponents(() => compile(source, language))
    const { script, facts, faults, directives } = compiled
    if (faults.length === 0 && !directives.some((name) => language.isCompiledElsewhere(name))) {
      const entry: Entry = { script, facts, components }
      this.#cache.write(source.file, input, JSON.stringify(entry))
    }
    return compiled
  }
}
