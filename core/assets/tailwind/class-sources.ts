import path from 'node:path'
import { isFile, listFiles, listFolders } from '../../kernel/files.ts'
import { foldersOf, themeViewFolders } from '../../kernel/names/folders.ts'
import { isInside } from '../../kernel/paths.ts'

/** What an `@source` says. */
export interface ClassSource {
  base: string
  pattern: string
  negated?: boolean
}

const TEMPLATE_OR_CODE = /\.(edge|html|md|m?[jt]sx?)$/
const NO_TEXT_OF_PAGES =
  /\.(s?css|sass|png|jpe?g|gif|webp|avif|ico|woff2?|[ot]tf|eot|pdf|zip|mp[34])$/i
const WILDCARD = /[*?{[]/

/** Finds the files in which Tailwind looks for classes. */
export class ClassSources {
  readonly #inputs: Set<string>

  /** @param inputs Gets the files, and their folders, whose times change when a file comes or goes. */
  constructor(inputs: Set<string>) {
    this.#inputs = inputs
  }

  /** @param packages The folders of themes and modules. */
  filesOf(packages: string[], sources: ClassSource[]): string[] {
    const added = sources.filter(({ negated }) => !negated).flatMap((each) => this.#named(each))
    const leftOut = sources.filter(({ negated }) => negated)
    const files = [...new Set([...packages.flatMap((each) => this.#usual(each)), ...added])].filter(
      (file) => !leftOut.some((source) => covers(source, file)),
    )
    for (const file of files) this.#inputs.add(file)
    return files
  }

  #usual(root: string): string[] {
    this.#inputs.add(root)
    const code = (['components', 'widgets', 'assets'] as const).flatMap((kind) =>
      foldersOf(root, kind),
    )
    return [...themeViewFolders(root), ...code].flatMap((each) =>
      this.#list(each, TEMPLATE_OR_CODE),
    )
  }

  #named(source: ClassSource): string[] {
    let start = path.resolve(source.base, source.pattern)
    while (WILDCARD.test(path.relative(source.base, start))) start = path.dirname(start)
    if (isFile(start)) return [start]
    return this.#list(start, /./).filter(
      (file) => covers(source, file) && !NO_TEXT_OF_PAGES.test(file),
    )
  }

  #list(folder: string, pattern: RegExp): string[] {
    const files = listFiles(folder, pattern)
    const holders = new Set([folder, ...files.map((file) => path.dirname(file))])
    for (const each of holders) this.#watch(each)
    return files
  }

  /** The depth is bounded because a link may lead back. */
  #watch(folder: string, depth = 4): void {
    this.#inputs.add(folder)
    if (depth > 0) for (const inner of listFolders(folder)) this.#watch(inner, depth - 1)
  }
}

function covers({ base, pattern }: ClassSource, file: string): boolean {
  const whole = path.resolve(base, pattern)
  return WILDCARD.test(pattern) ? path.matchesGlob(file, whole) : isInside(whole, file)
}
