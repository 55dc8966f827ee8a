import { normalPath } from '../../http/addresses/normal-path.ts'
import { FluteError } from '../../kernel/errors.ts'
import { strayOption } from '../../kernel/nearest.ts'
import type { Uses } from '../records/uses.ts'
import { type BrokenReferences, listBroken } from './broken/list-broken.ts'
import { sweepSoon } from './broken/sweep.ts'
import { findUses, replaceUses } from './find-uses.ts'
import type { Target } from './reference.ts'

function pathFrom(address: string): string {
  const path = normalPath(address).normalize()
  if (/^\/(?!\/)/.test(address) && path !== '/') return path
  throw new FluteError('E_REFERENCE', `"${address}" is no path of a file of this site.`, {
    hint: 'Write it like /media/logo.png.',
  })
}

const fileAt = (address: string): Target => ({ stem: pathFrom(address) })

/**
 * What points at what, in records, widgets and settings. A file's path may be given without its ending,
 * and then stands for all of its sizes. For a record, see `uses()` and `delete()` of `records()`.
 */
export class References {
  readonly #asUser: boolean

  /** @internal */
  constructor(asUser: boolean) {
    this.#asUser = asUser
  }

  async toFile(path: string): Promise<Uses> {
    return findUses(fileAt(path), this.#asUser)
  }

  /** Has all that points at one file point at another, in one transaction. */
  async replaceFile(path: string, replacement: string): Promise<void> {
    await replaceUses(fileAt(path), { path: pathFrom(replacement) }, this.#asUser)
  }

  /** Dead inner links, missing images and missing records. */
  broken(): Promise<BrokenReferences> {
    return listBroken(this.#asUser)
  }

  /** Call it when you have deleted a file, so that a large site is searched now and not at night. */
  recheck(): Promise<void> {
    return sweepSoon()
  }
}

/**
 * Finds and replaces what content points at. With `asUser`, it names only what the signed-in user may open,
 * and refuses a writer or a contributor a replacement in what they may not change.
 * @example await references().replaceFile('/old-logo.png', '/logo.png')
 */
export function references(options: { asUser?: boolean } = {}): References {
  const stray = strayOption(options, ['asUser'], 'references()')
  if (stray) throw stray
  return new References(options.asUser ?? false)
}
