import { readFileSync, rmSync } from 'node:fs'
import path from 'node:path'
import type * as Diff from 'diff'
import { FluteError } from '../../kernel/errors.ts'
import { dottedName, isFile, listFiles } from '../../kernel/files.ts'
import { ROOT_LAYOUT, themeViewFolders } from '../../kernel/names/folders.ts'
import { onDemand } from '../../kernel/on-demand.ts'
import { isInside } from '../../kernel/paths.ts'
import { shortPath } from '../../kernel/problem.ts'
import { readText } from '../../kernel/text-file.ts'
import { writeWhole } from '../../kernel/write-whole.js'
import { TEMPLATE_FILE, type ViewFinder } from '../../views/view-finder.ts'
import type { Theme } from './theme-catalog.ts'

const differ = onDemand<typeof Diff>('diff')

/** An override whose original is no longer what it was when the copy was made. */
export interface OutdatedOverride {
  view: string
  /** The theme's copy. */
  file: string
  /** Undefined when the original is gone. */
  original?: string
  before: string
  after: string
}

/** A view of a theme that takes the place of another. Differences are lines of a unified diff. */
export interface Override {
  view: string
  /** From the original to the theme's version. */
  difference: string[]
  /** Set if the original has changed or gone since it was copied: from what it was to what it is. */
  originalChange?: string[]
}

function difference(before: string, after: string): string[] {
  return differ()
    .structuredPatch('', '', before, after)
    .hunks.flatMap(({ oldStart, lines }) => [`@@ ${oldStart}`, ...lines])
}

const viewAt = (folder: string, file: string): string =>
  `flute::${dottedName(folder, file)}`.replace(/^flute::modules\.([^.]+)\./, '$1::')

/** Git may change line endings on checkout, and that is no change of the original. */
const contentOf = (file: string): string => readText(file).replace(/\r\n?/g, '\n')

/** A theme's copies of other views. Each original is remembered under the theme's `.originals/`. */
export class Overrides {
  readonly #views: string
  readonly #originals: string
  /** @internal */
  readonly finder: ViewFinder

  /** @param finder One whose first theme is `theme`. */
  constructor({ folder }: Theme, finder: ViewFinder) {
    this.#views = themeViewFolders(folder)[0]!
    this.#originals = path.join(folder, '.originals')
    this.finder = finder
  }

  /** Copies the file that the view now comes from into the theme, and returns both paths. */
  copy(view: string): { file: string; original: string } {
    const [file, ...others] = this.finder.candidates(view)
    if (file && isFile(file)) {
      throw new FluteError(
        'E_EXISTS',
        `${shortPath(file)} exists already, so nothing was written.`,
        { hint: 'To start from a whole copy, delete that file first.' },
      )
    }
    const original = others.find(isFile)
    if (!file || !original || !isInside(this.#views, file)) throw this.finder.missing(view)
    writeWhole(this.#memoryOf(file), contentOf(original))
    writeWhole(file, readFileSync(original))
    return { file, original }
  }

  all(): Override[] {
    const outdated = this.outdated()
    return listFiles(this.#views, TEMPLATE_FILE).flatMap((file) => {
      const view = this.#viewAt(this.#views, file)
      const original = this.finder.candidates(view).slice(1).find(isFile)
      const change = outdated.find((each) => each.view === view)
      if (!original && !change) return []
      const originalChange = change && difference(change.before, change.after)
      return {
        view,
        difference: difference(original ? contentOf(original) : '', contentOf(file)),
        originalChange,
      }
    })
  }

  outdated(): OutdatedOverride[] {
    return listFiles(this.#originals, TEMPLATE_FILE).flatMap((memory) => {
      const view = this.#viewAt(this.#originals, memory)
      const [file, ...others] = this.finder.candidates(view)
      if (!file || !isFile(file)) return []
      const original = others.find(isFile)
      const [before, after] = [contentOf(memory), original ? contentOf(original) : '']
      return original && before === after ? [] : { view, file, original, before, after }
    })
  }

  /** Whole overrides that were not made by `copy`, so that nothing says what their originals were. */
  untracked(): OutdatedOverride[] {
    return listFiles(this.#views, TEMPLATE_FILE).flatMap((file) => {
      const view = this.#viewAt(this.#views, file)
      const original = this.finder.candidates(view).slice(1).find(isFile)
      if (!original || isFile(this.#memoryOf(file)) || contentOf(file).includes('parent::'))
        return []
      return { view, file, original, before: '', after: contentOf(original) }
    })
  }

  /** Remembers the original as it is now. The theme's copy is left as it is. */
  accept({ file, original, after }: OutdatedOverride): void {
    if (original) writeWhole(this.#memoryOf(file), after)
    else rmSync(this.#memoryOf(file))
  }

  #viewAt(folder: string, file: string): string {
    const isRootLayout =
      this.finder.themes.includes(this.#views) && path.relative(folder, file) === ROOT_LAYOUT
    return isRootLayout ? 'flute::layouts.app' : viewAt(folder, file)
  }

  #memoryOf(file: string): string {
    return path.join(this.#originals, path.relative(this.#views, file))
  }
}
