import path from 'node:path'
import { describeError, type Problem } from '../kernel/problem.ts'
import { STANDARD, type Theme, type ThemeCatalog } from './theme-catalog.ts'

export const ACTIVE_THEME_SETTING = 'flute.theme'

/** The theme of one build of the site, with its parents. */
export class ActiveTheme {
  readonly chain: Theme[]
  /** What is wrong with the chosen theme. If it cannot be used at all, the standard one stands in. */
  problem?: Problem

  constructor(
    catalog: ThemeCatalog,
    readonly chosen: string = STANDARD,
  ) {
    try {
      this.chain = catalog.chainOf(chosen)
    } catch (error) {
      this.report(error)
      this.chain = catalog.chainOf(STANDARD)
    }
  }

  report(error: unknown): void {
    this.problem ??= describeError(error)
  }

  get key(): string {
    return this.chain[0]!.key
  }

  /** A folder of each theme in the chain, the active one's first. */
  folders(name = ''): string[] {
    return this.chain.map(({ folder }) => path.join(folder, name))
  }

  /** Where widgets can go. A theme has its parents' regions, and its own. */
  get regions(): { name: string; label: string }[] {
    const all: Theme['manifest']['regions'] = Object.assign(
      {},
      ...this.chain.map(({ manifest }) => manifest.regions).reverse(),
    )
    return Object.entries(all).map(([name, { label }]) => ({ name, label }))
  }
}
