import { __, Page, pages, rep } from 'flute-cms'
import { Collection } from '../entities/collection.ts'
import { ADDRESS } from './definition.ts'

export const LONGEST_ADDRESS = 80

/** Flute's own, also while the module that serves one is switched off. */
const RESERVED = /^\/(admin|api|assets|media|search|up|uploads)(\/|$)/

const isWithin = (path: string, section: string): boolean => `${path}/`.startsWith(`${section}/`)

/** An address as it was typed, or one made of the collection's name. */
export function tidyAddress(typed: string, name: string): string {
  const written = typed.trim() || (name.match(/[\p{L}\p{M}\p{N}]+/gu)?.join('-') ?? '')
  const steps = written.normalize().toLowerCase().replace(/\s+/g, '-').split('/')
  return `/${steps.filter(Boolean).join('/')}`
}

/** Whether another module's route has the address of the list, or those of the entries. */
export async function isRouted(address: string): Promise<boolean> {
  for (const path of [address, `${address}/any-entry`]) {
    const owner = pages().ownerOf(path)
    if (owner && owner !== 'collections') return true
  }
  // A route that would give way to a page has no owner in that sense, but its layout names it.
  const targets = (await pages().layoutsAt(address)).map(({ target }) => target)
  return targets.some((target) => /^route:(?!collections\.|flute\.page$)/.test(target))
}

/** Why a collection cannot have this address, if it cannot. */
export async function addressRefusal(address: string, id = 0): Promise<string | undefined> {
  if (!ADDRESS.test(address) || address.length > LONGEST_ADDRESS)
    return __('collections.address.malformed', { max: LONGEST_ADDRESS })
  const others = await rep(Collection).find({ id: { $ne: id }, address: { $ne: '' } })
  const other = others.find(
    (each) => isWithin(address, each.address) || isWithin(each.address, address),
  )
  if (other)
    return __('collections.address.collection', { name: other.name, address: other.address })
  const near = await rep(Page).find({ path: { $like: `${address}%` } })
  const page = near.find(({ path }) => [path, path.replace(/\/[^/]*$/, '')].includes(address))
  if (page) return __('collections.address.page', { name: page.title, address: page.path })
  if (RESERVED.test(address) || (await isRouted(address)))
    return __('collections.address.routed', { address })
  return undefined
}
