import path from 'node:path'
import { __ } from '../../../i18n/translator.ts'
import type { Container } from '../../../kernel/container.ts'
import { isFile } from '../../../kernel/files.ts'
import { isInside, PACKAGE_ROOT, SitePaths } from '../../../kernel/paths.ts'
import { TEMPLATE_FILE, type ViewFinder } from '../../../views/view-finder.ts'
import { type Origin, Views } from '../../../views/views.ts'
import { ActiveTheme } from '../../themes/active-theme.ts'
import type { Maker, SourceFile } from '../browser/report.ts'
import { NamedViews } from '../named-views.ts'

const phrase = (key: string, values?: Record<string, unknown>): string =>
  __(`flute-development.${key}`, values)

/** Says of a view, a widget or a component which files it has, and how a theme overrides it. */
export class Origins {
  readonly #finder: ViewFinder
  readonly #themes: ActiveTheme['chain']
  readonly #named: NamedViews
  readonly #root: string

  constructor(site: Container) {
    this.#finder = site.get(Views).finder
    this.#themes = site.get(ActiveTheme).chain
    this.#named = new NamedViews(site)
    this.#root = site.get(SitePaths).root
  }

  describe({ kind, name, file }: Origin): Maker {
    if (kind === 'widget' || kind === 'component') {
      const heading = { kind: phrase(kind), name: name || '?' }
      if (file && TEMPLATE_FILE.test(file)) return { ...this.#ofView(file), ...heading }
      const [part] = this.#named.partsNamed(`${kind}:${name}`)
      const code = file ?? part?.file
      const advice =
        part?.views.length === 1
          ? this.#howToOverride(part.views[0]!, `${kind}:${name}`)
          : { note: part?.views.length ? undefined : phrase('no_view') }
      return { ...heading, file: code ? this.#source(code) : undefined, lost: [], ...advice }
    }
    return this.#ofView(file!)
  }

  #ofView(file: string): Maker {
    const view = this.#finder.nameOf(file)
    const files = view ? this.#finder.candidates(view).filter(isFile) : []
    return {
      kind: phrase('view'),
      name: view ?? path.basename(file),
      file: isFile(file) ? this.#source(file) : undefined,
      lost: files.slice(files.indexOf(file) + 1).map((each) => this.#source(each)),
      ...(view && this.#howToOverride(view, view)),
    }
  }

  #howToOverride(view: string, name: string): Pick<Maker, 'command' | 'note'> {
    const active = this.#themes[0]!
    const command = `npx flute theme:override ${name}`
    if (active.origin !== 'site') return { command, note: phrase('needs_theme') }
    const winner = this.#finder.find(view)
    return winner && isInside(active.folder, winner)
      ? { note: phrase('overridden', { file: this.#source(winner).path }) }
      : { command }
  }

  #source(file: string): SourceFile {
    const theme = this.#themes.find(({ folder }) => isInside(folder, file))
    const [module] =
      [...this.#finder.modules].find(([, folders]) =>
        folders.some((folder) => isInside(path.dirname(folder), file)),
      ) ?? []
    const owner = theme
      ? phrase('theme', { key: theme.key })
      : module && phrase('module', { key: module })
    return { path: this.#short(file), owner }
  }

  #short(file: string): string {
    if (isInside(this.#root, file)) return path.relative(this.#root, file)
    return isInside(PACKAGE_ROOT, file)
      ? path.join('flute-cms', path.relative(PACKAGE_ROOT, file))
      : file
  }
}
