import path from 'node:path'
import { listFiles, listFolders, statOf } from '../kernel/files.ts'
import type { PackageFolder } from '../kernel/packages.ts'

/** A folder that has been still for this many milliseconds is taken to be whole. */
const SETTLED = 60_000
const LOOK_INTERVAL = 1000

interface Listing {
  /** Its files. One that has been made and not yet written does not count. */
  names: string[]
  changedAt: number
}

function listingOf(folder: string): Listing {
  const files = listFiles(folder, /./).map((file) => ({ file, stats: statOf(file) }))
  return {
    names: files.flatMap(({ file, stats }) => (stats?.size ? file : [])),
    changedAt: files.reduce(
      (latest, { stats }) => Math.max(latest, stats?.ctimeMs ?? 0),
      statOf(folder)?.ctimeMs ?? 0,
    ),
  }
}

/** Notices that a build was made in the middle of a copy. Half of a module may well load without an error. */
export class ArrivingFiles {
  readonly #unsettled: { folder: string; known: Set<string> }[]
  readonly #until = Date.now() + SETTLED
  #lookedAt = 0

  /** Make it before anything is loaded from the folders. */
  constructor(packages: PackageFolder[]) {
    this.#unsettled = packages
      .filter(({ origin }) => origin !== 'bundled')
      .flatMap(({ folder }) => {
        const { names, changedAt } = listingOf(folder)
        return Date.now() - changedAt < SETTLED ? { folder, known: new Set(names) } : []
      })
  }

  haveCome(): boolean {
    if (this.#lookedAt > this.#until || Date.now() - this.#lookedAt < LOOK_INTERVAL) return false
    this.#lookedAt = Date.now()
    return this.#unsettled.some(({ folder, known }) =>
      listingOf(folder).names.some((name) => !known.has(name)),
    )
  }
}

/** What changes when a module whose folder was gone comes back. */
export function placesOfModules(root: string): string[] {
  const own = path.join(root, 'modules')
  const manifests = listFolders(own).map((folder) => path.join(folder, 'module.json'))
  return [own, ...manifests, path.join(root, 'node_modules'), path.join(root, 'package.json')]
}
