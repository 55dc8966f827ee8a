import path from 'node:path'
import { kebabCase } from 'change-case'
import { dottedName, listFiles } from '../kernel/files.ts'
import { foldersOf } from '../kernel/names/folders.ts'
import { readText } from '../kernel/text-file.ts'

const CODE = /\.(m?[jt]s|tsx)$/
const RESOURCE_SCREEN = /\.(index|create|edit)$/

/**
 * The code of modules that are not enabled. It must not run, so the routes, widgets and components
 * that it declares are judged by its text: a name that it spells out is taken to exist.
 */
export class InactiveCode {
  readonly #strings = new Set<string>()
  readonly #helpers = new Set<string>()
  readonly #phraseFiles = new Set<string>()
  readonly #components = new Set<string>()

  constructor(folders: string[]) {
    for (const folder of folders) {
      for (const file of foldersOf(folder, 'i18n').flatMap((each) => listFiles(each, CODE)))
        this.#phraseFiles.add(path.parse(file).name)
      const componentFolders = foldersOf(folder, 'components')
      for (const file of listFiles(folder, CODE).filter((each) => !/\.test\.\w+$/.test(each))) {
        const text = readText(file)
        for (const [, , string] of text.matchAll(/(['"`])([\w.:-]+)\1/g)) this.#strings.add(string!)
        for (const [, name] of text.matchAll(/addHelper\(\s*['"`](\w+)/g)) this.#helpers.add(name!)
        const components = componentFolders.find((each) => file.startsWith(each + path.sep))
        if (!components) continue
        const exported = [
          ...text.matchAll(/export (?:async )?(?:class|function|const) (\w+)/g),
        ].map(([, name]) => name!)
        const dotted = dottedName(components, file)
        for (const name of [dotted, dotted.replace(/\.island$/, ''), ...exported])
          this.#components.add(kebabCase(name)).add(kebabCase(name).replace(/-component$/, ''))
      }
    }
  }

  spells(name: string): boolean {
    return this.#strings.has(name)
  }

  addsHelper(name: string): boolean {
    return this.#helpers.has(name)
  }

  /** A route's name may be put together from the prefixes of its groups, or from a resource's name. */
  mayHaveRoute(name: string): boolean {
    const cuts = [...name.matchAll(/\./g)].map(({ index }) => index + 1)
    return (
      this.spells(name) ||
      this.spells(name.replace(RESOURCE_SCREEN, '')) ||
      cuts.some((cut) => this.spells(name.slice(0, cut)) && this.mayHaveRoute(name.slice(cut)))
    )
  }

  /** Phrases that a code file exports are known only once it has run. */
  mayHavePhrase(key: string): boolean {
    return this.#phraseFiles.has(key.split('.')[0]!)
  }

  mayHaveComponent(name: string): boolean {
    const bare = name.replace(/.*::/, '')
    return this.#components.has(kebabCase(bare)) || this.spells(bare)
  }
}
