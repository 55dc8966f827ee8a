import type { Field, FieldSchema } from '../../fields/fields.ts'
import { Phrases } from '../../i18n/phrases.ts'
import { Translator } from '../../i18n/translator.ts'
import { injectIfBound } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { foldersOf } from '../../kernel/names/folders.ts'
import { Names } from '../../kernel/names/names.ts'
import type { Theme } from './theme-catalog.ts'

/** Reads themes' phrases from their folders, since a build has those of its own theme alone. */
function phrasesOf(chain: Theme[]): (key: string) => string | undefined {
  const locale = injectIfBound(Translator)?.locale
  if (!locale) return () => undefined
  const phrases = new Phrases(locale, [], new Names([]))
  try {
    for (const { folder } of chain.toReversed())
      for (const each of foldersOf(folder, 'i18n')) phrases.override(each)
  } catch (error) {
    // A theme with a broken phrase file is still listed. A preview or a switch gives the reason.
    if (!(error instanceof FluteError)) throw error
  }
  return (key) => phrases.under(locale, key)[key]
}

/** A theme's name and description: from `<key>.theme` in its phrases, or else from its manifest. */
export function themeTitles(theme: Theme): { name: string; description: string } {
  const phrase = phrasesOf([theme])
  return {
    name: phrase(`${theme.key}.theme.name`) ?? theme.manifest.name,
    description: phrase(`${theme.key}.theme.description`) ?? theme.manifest.description,
  }
}

/** A theme's settings, with words in place of the phrase keys that this build does not know. */
export function withOwnWords(fields: FieldSchema, chain: Theme[]): FieldSchema {
  const translator = injectIfBound(Translator)
  const phrase = phrasesOf(chain)
  const say = (key: string): string =>
    translator?.translate(key) === key ? (phrase(key) ?? key) : key
  const reword = (field: Field): Field => {
    const worded = { ...field, label: say(field.label) }
    if (worded.help) worded.help = say(worded.help)
    if (worded.type === 'group') worded.fields = mapValues(worded.fields, reword)
    if ('options' in worded && typeof worded.options === 'object')
      worded.options = mapValues(worded.options, say)
    return worded
  }
  return mapValues(fields, reword)
}

const mapValues = <T>(record: Record<string, T>, change: (value: T) => T): Record<string, T> =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value)]))
