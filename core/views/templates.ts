import { readFileSync } from 'node:fs'
import path from 'node:path'
import { runInThisContext } from 'node:vm'
import { LRUCache } from 'lru-cache'
import { variantOf } from '../cache/reads.ts'
import { digest } from '../kernel/digest.ts'
import { type FluteError, messageOf } from '../kernel/errors.ts'
import type { EventBus, Events } from '../kernel/events.ts'
import { isFile, isFolder, stampOf } from '../kernel/files.ts'
import { VERSION } from '../kernel/paths.ts'
import { describeError } from '../kernel/problem.ts'
import { readText, SourceText } from '../kernel/text-file.ts'
import { compile, type Compiled } from './compiler/compile.ts'
import type { Facts } from './compiler/facts.ts'
import type { Frame } from './frame.ts'
import { KeptTemplates } from './kept-templates.ts'
import type { Language } from './language.ts'
import type { Steps } from './run-steps.ts'
import { faultAt } from './scanner/tokens.ts'
import type { State } from './state.ts'

export interface Template {
  id: string
  source: SourceText
  facts: Facts
  /** Values that the template works out once, such as the schemas of its props. */
  constants: unknown[]
  render(frame: Frame, state: State): Promise<string> | Steps
}

interface TemplateOptions {
  development: boolean
  /** Where `template:compile` has put its scripts. */
  compiledFolder: string
  /** Where every compiled file is kept for the next build or process. */
  keptFolder: string
}

/** In production a template stays as it is for as long as the build and its cache do. */
const readsTemplate = variantOf('template', stampOf)

/** Compiles templates, and keeps them: until they change in development, for good in production. */
export class Templates {
  readonly #files = new Map<string, { template: Template; stamp: string }>()
  readonly #inline = new LRUCache<string, Template>({ max: 500 })
  readonly #language: Language
  readonly #kept: KeptTemplates
  readonly #events: EventBus
  readonly #options: TemplateOptions
  #fingerprint?: string
  /** Settles when the listeners have heard of every compilation so far. */
  announced = Promise.resolve()
  /** In development, hears of each render of a template before it starts. */
  onRender?: (frame: Frame) => void

  constructor(language: Language, events: EventBus, options: TemplateOptions) {
    this.#language = language
    this.#kept = new KeptTemplates(options.keptFolder, language)
    this.#events = events
    this.#options = options
  }

  get(file: string): Template {
    if (this.#options.development) readsTemplate(file)
    const known = this.#files.get(file)
    if (known && (!this.#options.development || known.stamp === stampOf(file)))
      return known.template
    const stamp = stampOf(file)
    const template = this.#precompiled(file) ?? this.#watched(sound(this.compile(file)))
    this.#files.set(file, { template, stamp })
    return template
  }

  /** Undefined for a template with faults, which are reported to whoever renders it. */
  sound(file: string): Template | undefined {
    try {
      return this.get(file)
    } catch {
      return undefined
    }
  }

  inline(text: string): Template {
    const template =
      this.#inline.get(text) ??
      this.#watched(sound(this.inspect(new SourceText('(inline template)', text))))
    this.#inline.set(text, template)
    return template
  }

  /** Compiles a file afresh, and tells the listeners. Faults are returned, not thrown. */
  compile(file: string): Inspection {
    this.#announce('template.found', { file })
    const result = this.inspectFile(file)
    const [fault] = result.faults
    if (fault) this.#announce('template.failed', { file, problem: describeError(fault) })
    else this.#announce('template.compiled', { file })
    return result
  }

  inspectFile(file: string): Inspection {
    try {
      const source = new SourceText(file, readText(file))
      return this.inspect(source, this.#kept.compile(source))
    } catch (error) {
      if ((error as FluteError).code !== 'E_ENCODING') throw error
      const source = new SourceText(file, '')
      return { source, script: '', facts: { references: [] }, faults: [error as FluteError] }
    }
  }

  inspect(source: SourceText, compiled: Compiled = compile(source, this.#language)): Inspection {
    if (compiled.faults.length > 0) return { ...compiled, source }
    try {
      return { ...compiled, source, template: instantiate(compiled.script, source) }
    } catch (cause) {
      const details = {
        cause,
        hint: 'An expression or a directive in this file gives invalid JavaScript.',
      }
      return { ...compiled, source, faults: [faultAt(source, 0, messageOf(cause), details)] }
    }
  }

  /** Where a template's script is kept. The name covers its text, so an old one is never used. */
  compiledPath({ file, text }: SourceText): string {
    this.#fingerprint ??= digest(VERSION + this.#language.fingerprint())
    return path.join(this.#options.compiledFolder, `${digest(this.#fingerprint + file + text)}.js`)
  }

  #watched(template: Template): Template {
    const { onRender } = this
    if (!onRender) return template
    return {
      ...template,
      render(frame, state) {
        onRender(frame)
        return template.render(frame, state)
      },
    }
  }

  #announce<Name extends keyof Events>(name: Name, payload: Events[Name]): void {
    this.announced = this.announced.then(() => this.#events.emit(name, payload))
  }

  #precompiled(file: string): Template | undefined {
    if (this.#options.development || !isFolder(this.#options.compiledFolder)) return undefined
    const source = new SourceText(file, readText(file))
    const script = this.compiledPath(source)
    return isFile(script) ? instantiate(readFileSync(script, 'utf8'), source) : undefined
  }
}

export interface Inspection extends Compiled {
  source: SourceText
  template?: Template
}

function sound({ template, faults }: Inspection): Template {
  if (!template) throw faults[0]
  return template
}

function instantiate(script: string, source: SourceText): Template {
  const { facts, render } = runInThisContext(script, { filename: `template:${source.file}` })
  const id = digest(source.file + source.text)
  return { id, source, facts, render, constants: [] }
}
