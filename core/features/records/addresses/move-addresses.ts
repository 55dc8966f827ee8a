import { afterCommit } from '../../../database/after-commit.ts'
import { rep } from '../../../database/repositories.ts'
import { OWN_WRITES, transaction } from '../../../database/transaction.ts'
import { Addresses } from '../../../http/addresses/addresses.ts'
import { normalPath } from '../../../http/addresses/normal-path.ts'
import { inject } from '../../../kernel/container.ts'
import { emit } from '../../../kernel/events.ts'
import { PublishedLayout } from '../../layouts/layout-entities.ts'
import { layouts } from '../../layouts/layouts.ts'
import { Page } from '../../pages/pages.ts'

/** A list's path and those of its records, as far as they have layouts and are no admin's pages. */
async function laidOutAt(section: string): Promise<string[]> {
  const rows = await rep(PublishedLayout).find(
    { target: { $like: `path:${section}%` } },
    { fields: ['target'], disableIdentityMap: true },
  )
  const pages = await rep(Page).find({ path: { $like: `${section}%` } })
  return rows
    .map(({ target }) => target.slice('path:'.length))
    .filter((path) => path === section || path.replace(/\/[^/]*$/, '') === section)
    .filter((path) => !pages.some((page) => page.path === path))
}

/**
 * For a resource whose list at `from`, and records one step under it, now stand at `to`: the old
 * addresses redirect, and the pages' widgets move along. Without `to`, both are forgotten.
 * @example await moveAddresses('shop.products', '/shop', '/store')
 */
export function moveAddresses(resource: string, from: string, to?: string): Promise<void> {
  const [old, next] = [normalPath(from), to && normalPath(to)]
  return transaction(async () => {
    if (old === next) return
    for (const path of await laidOutAt(old)) {
      if (next) await layouts().rename(`path:${path}`, `path:${next}${path.slice(old.length)}`)
      else await layouts().forgetPage(path)
    }
    await inject(Addresses).former.moveSection(resource, old, next)
    if (next) await afterCommit(() => emit('address.changed', { from: old, to: next }))
  }, OWN_WRITES)
}
