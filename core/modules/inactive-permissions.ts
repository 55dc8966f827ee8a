import { readFileSync } from 'node:fs'
import path from 'node:path'
import { Phrases } from '../i18n/phrases.ts'
import { __, locale } from '../i18n/translator.ts'
import { inject } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import { listFiles } from '../kernel/files.ts'
import { Names } from '../kernel/names/names.ts'
import type { ModuleStatus } from './plan.ts'

/** A call of `addPermission()` whose key and label are written out. */
const DECLARATION = /\baddPermission\(\s*(['"`])(.+?)\1\s*,\s*(['"`])((?:\\.|.)+?)\3/g

/** Translates with the phrases of a module that is not loaded, and then with the site's. */
function translatorFor(key: string, folder: string): (text: string) => string {
  const phrases = new Phrases(inject(Phrases).defaultLocale, [], new Names([]))
  try {
    phrases.add(path.join(folder, 'i18n'), key)
  } catch (error) {
    // A broken phrase file may be why the module is off, and its own page reports that.
    if (!(error instanceof FluteError)) throw error
  }
  return (text) => __(phrases.translate(locale(), text))
}

/** A module that is off must not be run, so its permissions are read from its source. */
export function permissionsIn({
  key,
  name,
  folder,
}: ModuleStatus): { key: string; label: string; module: string }[] {
  if (!folder) return []
  const declarations = listFiles(folder, /\.[cm]?[jt]sx?$/).flatMap((file) => [
    ...readFileSync(file, 'utf8').matchAll(DECLARATION),
  ])
  const translate = translatorFor(key, folder)
  const namePhrase = `${key}.module.name`
  const module = translate(namePhrase) === namePhrase ? name : translate(namePhrase)
  return declarations.map((found) => ({
    key: found[2]!,
    label: translate(found[4]!.replace(/\\(.)/g, '$1')),
    module,
  }))
}
