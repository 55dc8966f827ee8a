import { Phrases } from '../i18n/phrases.ts'
import { __, locale } from '../i18n/translator.ts'
import { inject } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import { foldersOf } from '../kernel/names/folders.ts'
import { Names } from '../kernel/names/names.ts'
import type { ModuleStatus } from './plan.ts'

/** Translates with the phrases of a module that is not loaded, and then with the site's. */
export function translatorFor(key: string, folder: string): (text: string) => string {
  const phrases = new Phrases(inject(Phrases).defaultLocale, [], new Names([]))
  try {
    for (const each of foldersOf(folder, 'i18n')) phrases.add(each, key)
  } catch (error) {
    // A broken phrase file may be why the module is off, and its own page reports that.
    if (!(error instanceof FluteError)) throw error
  }
  return (text) => __(phrases.translate(locale(), text))
}

/** A module with the name and description that `<key>.module` has in its phrases, if it has them. */
export function translatedStatus(status: ModuleStatus): ModuleStatus {
  const { key, folder, state } = status
  const translate = folder && state !== 'enabled' ? translatorFor(key, folder) : __
  const textOf = (part: 'name' | 'description'): string => {
    const phrase = `${key}.module.${part}`
    return translate(phrase) === phrase ? status[part] : translate(phrase)
  }
  return { ...status, name: textOf('name'), description: textOf('description') }
}
