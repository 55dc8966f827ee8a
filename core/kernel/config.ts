import path from 'node:path'
import { z } from 'zod'
import { inject } from './container.ts'
import { FluteError } from './errors.ts'
import { isFile } from './files.ts'
import { andIs, placeOfKey, readJson } from './json-file.ts'
import { didYouMean } from './nearest.ts'
import { isPlainObject, stepsOf, valueAt, type Widened } from './plain-data.ts'

type Section = Record<string, unknown>

export const CONFIG_FILE = 'flute.config.json'

/** Settings for developers: the defaults of Flute and of modules, under the site's config file. */
export class Config {
  readonly #file: string
  readonly #chosen: Record<string, Section>
  readonly #values: Record<string, Section>
  readonly #declared = new Map<string, string[]>()
  /** Of the keys that have a value, since a page asks for some of them dozens of times. */
  readonly #steps = new Map<string, string[]>()
  readonly #warn?: (message: string) => void

  /** @param warn Told of a key that is read and is nearly a known one. */
  constructor(root: string, warn?: (message: string) => void) {
    this.#warn = warn
    this.#file = path.join(root, CONFIG_FILE)
    const sections = z.record(z.string(), z.record(z.string(), z.unknown()))
    this.#chosen = isFile(this.#file) ? readJson(this.#file, sections) : {}
    this.#values = { ...this.#chosen }
  }

  /** Declares a section, and returns its defaults with the site's choices laid over them. */
  define<T extends Section>(name: string, defaults: T): T {
    const values = this.#overlay(defaults, this.chosen(name), name)
    this.assign(name, values)
    return values as T
  }

  assign(name: string, values: Section): void {
    this.#values[name] = { ...this.#values[name], ...values }
    this.#declared.set(name, [...(this.#declared.get(name) ?? []), ...Object.keys(values)])
  }

  /** Errors for the file's sections that are none of `known`. */
  strays(known: string[]): FluteError[] {
    return Object.keys(this.#chosen)
      .filter((name) => !known.includes(name))
      .map((name) => this.fault(name, `no module has the key "${name}"`, didYouMean(name, known)))
  }

  /** Warnings for the file's keys that nothing declares, and that are nearly declared ones. */
  misspelt(): FluteError[] {
    return [...this.#declared].flatMap(([section, names]) =>
      Object.keys(this.chosen(section)).flatMap((name) => {
        const key = `${section}.${name}`
        const hint = !names.includes(name) && didYouMean(name, names)
        return hint ? this.fault(key, `there is no setting "${key}"`, hint, 'W_CONFIG') : []
      }),
    )
  }

  /** What the file itself holds under a section. */
  chosen(name: string): Section {
    return this.#chosen[name] ?? {}
  }

  /** An error about a key of the file, with its place. */
  fault(key: string, message: string, hint?: string, code = 'E_CONFIG'): FluteError {
    const place = isFile(this.#file) ? placeOfKey(this.#file, key.split('.')) : undefined
    return new FluteError(code, `${CONFIG_FILE}: ${message}.`, { place, hint })
  }

  get<T>(key: string, fallback?: T): T {
    const steps = this.#steps.get(key)
    const value = valueAt(this.#values, steps ?? key)
    if (!steps && value !== undefined && !Object.hasOwn(this.#values, key))
      this.#steps.set(key, stepsOf(key))
    if (value === undefined && this.#warn) {
      const hint = didYouMean(key, keysOf(this.#values))
      if (hint) this.#warn(`There is no setting "${key}". ${hint}`)
    }
    return (value ?? fallback) as T
  }

  #overlay(defaults: Section, chosen: Section, prefix: string): Section {
    const values = { ...defaults }
    for (const [name, value] of Object.entries(chosen)) {
      const key = `${prefix}.${name}`
      const usual = defaults[name]
      if (!Object.hasOwn(defaults, name) && Object.keys(defaults).length > 0) {
        const names = Object.keys(defaults)
        const hint = didYouMean(name, names) ?? `"${prefix}" has: ${names.join(', ')}.`
        throw this.fault(key, `there is no setting "${key}"`, hint)
      }
      if (usual != null && kindOf(usual) !== kindOf(value)) {
        const given = andIs(value, (other) => kindOf(other) === kindOf(usual))
        const hint = `Write it like ${JSON.stringify(usual)}, or leave it out.`
        throw this.fault(key, `"${key}" must be ${kindOf(usual)}, ${given}`, hint)
      }
      values[name] = isPlainObject(usual) ? this.#overlay(usual, value as Section, key) : value
    }
    return values
  }
}

const keysOf = (values: Section): string[] =>
  Object.entries(values).flatMap(([name, value]) => [
    name,
    ...(isPlainObject(value) ? keysOf(value).map((key) => `${name}.${key}`) : []),
  ])

function kindOf(value: unknown): string {
  if (value === null) return 'null'
  if (Array.isArray(value)) return 'a list'
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`
}

/**
 * A setting as an admin chose it, or from `flute.config.json`, or the default that its module declared.
 * @example config<number>('blog.perPage')
 */
export function config<T = unknown>(key: string, fallback?: T): Widened<T> {
  return inject(Config).get(key, fallback) as Widened<T>
}
