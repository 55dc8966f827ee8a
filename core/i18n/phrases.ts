import path from 'node:path'
import i18next, { type i18n } from 'i18next'
import { LRUCache } from 'lru-cache'
import { z } from 'zod'
import { FluteError } from '../kernel/errors.ts'
import { dottedName, listFiles, listFolders } from '../kernel/files.ts'
import { readJson, readTidyJson } from '../kernel/json-file.ts'
import type { Names } from '../kernel/names/names.ts'
import { Registry } from '../kernel/names/registry.ts'
import { packageFile } from '../kernel/paths.ts'
import { isPlainObject } from '../kernel/plain-data.ts'
import { fillColonParameters, hasColonParameters } from './colon-parameters.ts'
import { canonicalLocale, everydayForms, languageOf, zoneFor } from './locales.ts'

export const CORE_PHRASES = packageFile('core/i18n/phrases')

interface PhraseTree {
  [key: string]: string | PhraseTree
}

const tree: z.ZodType<PhraseTree> = z.lazy(() =>
  z.record(z.string(), z.union([z.string(), tree], 'a phrase must be text')),
)
const PLURAL = /_(zero|one|two|few|many|other)$/

/** Every phrase of a site, in every language. */
export class Phrases {
  readonly #files: Registry<string>
  readonly foldersRead = new Set<string>()
  readonly #folders = new Set<string>()
  readonly #locales = new Map<string, Record<string, string>>()
  /** For each key, the file in which its first owner would keep it for a language. */
  readonly #sources = new Map<string, (locale: string) => string>()
  /** Phrases that have been asked for. A key may be anyone's text, so there is a limit. */
  readonly #asked = new LRUCache<string, string>({
    max: 10_000,
    maxSize: 2e6,
    sizeCalculation: (phrase, name) => phrase.length + name.length,
  })
  #engine?: i18n

  /** @param offered The languages that visitors can choose. */
  constructor(
    readonly defaultLocale: string,
    readonly offered: string[],
    names: Names,
    readonly timeZone = 'UTC',
  ) {
    this.#files = new Registry(names, 'translation file', {
      describe: (name) => `the translation file "${name}.json"`,
    })
  }

  /** Adds `<folder>/<locale>/<file>.json`. A file's name belongs to one owner. */
  add(folder: string, owner: string): void {
    if (this.#folders.has(folder)) return
    this.#folders.add(folder)
    const wins = new Map<string, boolean>()
    this.#read(folder, (name) => {
      if (!wins.has(name))
        wins.set(name, this.#files.ownerOf(name) === owner || this.#files.add(name, folder, owner))
      return wins.get(name)!
    })
  }

  /** Adds what a code file exports. A module's only fills gaps, and a theme's, with no owner, goes over. */
  addExported(localeFolder: string, file: string, exported: unknown, owner?: string): void {
    const { data } = tree.safeParse(exported)
    if (!data) {
      throw new FluteError('E_PHRASES', 'The default export is no object of phrases.', {
        place: { file },
        hint: "Write: export default { title: 'Shop' }",
      })
    }
    const name = dottedName(localeFolder, file)
    if (owner && this.#files.ownerOf(name) !== owner) this.#files.add(name, localeFolder, owner)
    this.#take(localeFolder, file, data, !owner)
  }

  /** Lays a theme's phrases over whatever is there. */
  override(folder: string): void {
    this.#read(folder, () => true)
  }

  /** The languages that are offered, or that have any phrases. */
  languages(): string[] {
    return [...new Set([...this.offered, ...this.#locales.keys()])].sort()
  }

  /** The keys that can be asked for, in any language. */
  keys(): Set<string> {
    const stored = [...this.#locales.values()].flatMap((phrases) => Object.keys(phrases))
    return new Set(stored.flatMap((key) => [key, key.replace(PLURAL, '')]))
  }

  /** The phrases of a key, or of all keys under it, with their parameters unfilled. */
  under(locale: string, prefix: string): Record<string, string> {
    const order = [
      'en',
      ...[this.defaultLocale, locale].flatMap((each) => [languageOf(each), each]),
    ]
    const phrases = order.flatMap((each) => Object.entries(this.#locales.get(each) ?? {}))
    return Object.fromEntries(
      phrases.filter(([key]) => `${key.replace(PLURAL, '')}.`.startsWith(`${prefix}.`)),
    )
  }

  /** For each language that visitors can choose, the keys that only other languages have. */
  gaps(): { locale: string; file: string; keys: string[] }[] {
    return this.offered.flatMap((locale) => {
      const stored = [locale, languageOf(locale)].flatMap((each) =>
        Object.keys(this.#locales.get(each) ?? {}),
      )
      const present = new Set(stored.map((key) => key.replace(PLURAL, '')))
      const missing = new Map<string, Set<string>>()
      for (const [stored, fileFor] of this.#sources) {
        const file = fileFor(locale)
        const key = stored.replace(PLURAL, '')
        const lacking = present.has(key) ? this.#missingForms(locale, stored) : [key]
        for (const each of lacking) missing.set(file, (missing.get(file) ?? new Set()).add(each))
      }
      return [...missing].map(([file, keys]) => ({ locale, file, keys: [...keys] }))
    })
  }

  translate(locale: string, key: string, parameters?: Record<string, unknown>): string {
    const simple = Object.values(parameters ?? {}).every(
      (value) => typeof value === 'string' || Number.isFinite(value),
    )
    if (!simple) return this.#lookUp(locale, key, parameters!)
    const name = parameters ? JSON.stringify([locale, key, parameters]) : `${locale} ${key}`
    let phrase = this.#asked.get(name)
    if (phrase === undefined)
      this.#asked.set(name, (phrase = this.#lookUp(locale, key, parameters ?? {})))
    return phrase
  }

  /** For a key that ends in `_other`: the plural forms that a language needs beside it, and lacks. */
  #missingForms(locale: string, key: string): string[] {
    if (!key.endsWith('_other')) return []
    const has = (name: string): boolean =>
      [locale, languageOf(locale)].some((each) => this.#locales.get(each)?.[name] !== undefined)
    const stem = key.replace(PLURAL, '')
    return has(stem)
      ? []
      : everydayForms(locale)
          .map((form) => `${stem}_${form}`)
          .filter((name) => !has(name))
  }

  /** A missing plural form is better said in one of the language's own than in another language. */
  #withAllForms(locale: string, phrases: Record<string, string>): Record<string, string> {
    const forms = new Intl.PluralRules(locale).resolvedOptions().pluralCategories
    const own = { ...this.#locales.get(languageOf(locale)), ...phrases }
    const filled = { ...phrases }
    for (const key of Object.keys(phrases).filter((each) => PLURAL.test(each))) {
      const stem = key.replace(PLURAL, '')
      // Russian has `_other` only for fractions, which it counts as it does a few.
      const standIn = own[`${stem}_other`] ?? own[`${stem}_few`]
      if (standIn === undefined || own[stem] !== undefined) continue
      const wanted = own[`${stem}_other`] === undefined ? ['other'] : forms
      for (const form of wanted) filled[`${stem}_${form}`] = own[`${stem}_${form}`] ?? standIn
    }
    return filled
  }

  #lookUp(locale: string, key: string, parameters: Record<string, unknown>): string {
    const engine = (this.#engine ??= this.#start())
    const say = (count?: number): string | undefined => {
      // Under `replace`, a parameter named `lng` or `defaultValue` is not taken for an option.
      const options = { lng: locale, count, replace: { ...parameters }, defaultValue: '\0' }
      const phrase = engine.t(key, options)
      if (phrase === '\0' || !phrase) return undefined
      if (!hasColonParameters(phrase, parameters)) return phrase
      // A phrase with {{name}} has chosen its style, and a colon in a value is no parameter.
      const written = engine.t(key, { ...options, skipInterpolation: true })
      return written === phrase ? fillColonParameters(phrase, parameters) : phrase
    }
    // A count that is no number, such as "99+", takes the form `_other`.
    const inOtherForm = (): string | undefined => (parameters.count == null ? undefined : say(NaN))
    return say(countOf(parameters.count)) ?? inOtherForm() ?? key
  }

  /** @param claim Says whether a file's phrases replace those that are there. If not, they only fill gaps. */
  #read(folder: string, claim: (name: string) => boolean): void {
    this.foldersRead.add(folder)
    for (const localeFolder of listFolders(folder)) {
      this.#phrasesOf(localeFolder)
      for (const file of listFiles(localeFolder, /\.json$/i)) {
        const replaces = claim(dottedName(localeFolder, file))
        this.#take(localeFolder, file, phrasesIn(file), replaces)
      }
    }
  }

  #phrasesOf(localeFolder: string): Record<string, string> {
    const locale = canonicalLocale(path.basename(localeFolder))
    if (!locale) {
      throw new FluteError('E_LOCALE', `"${path.basename(localeFolder)}" is no language tag.`, {
        place: { file: localeFolder },
        hint: 'Name the folder like en, ru or pt-BR.',
      })
    }
    if (!this.#locales.has(locale)) this.#locales.set(locale, Object.create(null))
    return this.#locales.get(locale)!
  }

  #take(localeFolder: string, file: string, given: PhraseTree, replaces: boolean): void {
    const phrases = this.#phrasesOf(localeFolder)
    const own: Record<string, string> = {}
    flatten(given, dottedName(localeFolder, file), own)
    Object.assign(phrases, replaces ? own : { ...own, ...phrases })
    for (const key of Object.keys(own))
      if (!this.#sources.has(key))
        this.#sources.set(key, (other) =>
          path.join(localeFolder, '..', other, path.relative(localeFolder, file)),
        )
    this.#engine = undefined
    this.#asked.clear()
  }

  #start(): i18n {
    const engine = i18next.createInstance()
    void engine.init({
      initAsync: false,
      resources: Object.fromEntries(
        [...this.#locales].map(([locale, phrases]) => [
          locale,
          { translation: this.#withAllForms(locale, phrases) },
        ]),
      ),
      fallbackLng: [this.defaultLocale, languageOf(this.defaultLocale), 'en'],
      keySeparator: false,
      nsSeparator: false,
      // A phrase is plain text, and is escaped where it is printed.
      interpolation: { escapeValue: false },
      // Its cache has an entry for every set of parameters, and no limit.
      cacheInBuiltFormats: false,
    })
    engine.services.formatter!.add('datetime', (date, locale, options) =>
      new Intl.DateTimeFormat(locale, {
        timeZone: zoneFor(date, this.timeZone),
        ...options,
      }).format(new Date(date)),
    )
    return engine
  }
}

const isTree = (value: unknown): value is PhraseTree =>
  isPlainObject(value) &&
  Object.values(value).every((each) => typeof each === 'string' || isTree(each))

function phrasesIn(file: string): PhraseTree {
  const tidy = readTidyJson(file)
  return isTree(tidy) ? tidy : readJson(file, tree)
}

/** A count comes as text from a form, and as text or a bigint from a database. */
function countOf(given: unknown): number | undefined {
  const isNumeric = ['number', 'bigint', 'string'].includes(typeof given) && String(given).trim()
  return isNumeric && !Number.isNaN(Number(given)) ? Number(given) : undefined
}

function flatten(phrases: PhraseTree, prefix: string, into: Record<string, string>): void {
  for (const [key, value] of Object.entries(phrases)) {
    if (typeof value === 'string') into[`${prefix}.${key}`] = value
    else flatten(value, `${prefix}.${key}`, into)
  }
}
