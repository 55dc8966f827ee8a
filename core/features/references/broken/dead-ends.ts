import path from 'node:path'
import { ImageLibrary } from '../../../components/image-library.ts'
import { modelOf } from '../../../database/entity-model.ts'
import { rep } from '../../../database/repositories.ts'
import { Addresses, isWellFormed } from '../../../http/addresses/addresses.ts'
import { FormerAddress } from '../../../http/addresses/former-addresses.ts'
import { inject, injectIfBound } from '../../../kernel/container.ts'
import { isFile } from '../../../kernel/files.ts'
import { SitePaths } from '../../../kernel/paths.ts'
import { Page } from '../../pages/pages.ts'
import { recordAt } from '../../records/addresses/record-at-path.ts'
import { findRecord } from '../../records/find-record.ts'
import { resources } from '../../records/resources.ts'
import { inBatches } from '../../records/trash/tables.ts'
import { keyOf, type Reference } from '../reference.ts'

/** The server answers these before it looks for a route. */
const ALWAYS_SERVED = /^\/(up$|assets\/)/

async function missingIds(name: string, ids: string[]): Promise<string[]> {
  const resource = resources().get(name)
  // Its module is off, and the records may well be there.
  if (!resource) return []
  const { key, properties } = modelOf(resource.entity)
  const isNumeric = properties.get(key)!.type === 'number'
  const wanted = isNumeric ? ids.filter((id) => /^\d{1,9}$/.test(id)).map(Number) : ids
  const rows = await rep(resource.entity).find({ ...resource.scope, [key]: wanted } as never, {
    fields: [key] as never,
    disableIdentityMap: true,
  })
  const found = new Set(rows.map((row) => String((row as Record<string, unknown>)[key])))
  return ids.filter((id) => !found.has(id))
}

/** A route is taken at its word, unless it is known to show a record that is not there. */
async function isRouted(address: string): Promise<boolean> {
  if (!isWellFormed(encodeURI(address))) return false
  const match = inject(Addresses).pageAt(encodeURI(address))
  if (!match) return false
  const shown = await recordAt(address, false)
  if (!shown || shown.record) return true
  const [parameter] = Object.values(match.parameters).map(String)
  return /^\d+$/.test(parameter!) && (await findRecord(shown.resource, parameter!)) !== null
}

async function deadPaths(paths: string[]): Promise<string[]> {
  const library = injectIfBound(ImageLibrary)
  const images = paths.filter((each) => library?.missing && library.find(each))
  const unrouted: string[] = []
  for (const each of paths.filter((one) => !images.includes(one))) {
    const isServed = ALWAYS_SERVED.test(each) || isFile(path.join(inject(SitePaths).public, each))
    if (!isServed && !(await isRouted(each))) unrouted.push(each)
  }
  const alive = new Set<string>()
  for (const entity of unrouted.length > 0 ? [Page, FormerAddress] : []) {
    const options = { fields: ['path'] as never, disableIdentityMap: true }
    for (const row of await rep<{ path: string }>(entity as never).find(
      { path: unrouted },
      options,
    ))
      alive.add((row as { path: string }).path)
  }
  const missing = images.length > 0 ? await library!.missing!(images) : []
  return [...missing, ...unrouted.filter((each) => !alive.has(each))]
}

/** Tells which references lead nowhere, and asks about each only once. */
export class DeadEnds {
  readonly #isDead = new Map<string, boolean>()

  async learn(references: Reference[]): Promise<void> {
    const ids = new Map<string, string[]>()
    const paths: string[] = []
    for (const reference of references) {
      if (this.#isDead.has(keyOf(reference))) continue
      this.#isDead.set(keyOf(reference), false)
      if (reference.kind !== 'record') paths.push(reference.path)
      else if (ids.has(reference.resource)) ids.get(reference.resource)!.push(reference.id)
      else ids.set(reference.resource, [reference.id])
    }
    for (const batch of inBatches(paths))
      for (const each of await deadPaths(batch)) this.#isDead.set(each, true)
    for (const [resource, all] of ids)
      for (const batch of inBatches(all))
        for (const id of await missingIds(resource, batch))
          this.#isDead.set(keyOf({ kind: 'record', resource, id }), true)
  }

  /** Those of some learnt references that are dead, each once. */
  among(references: Reference[]): Reference[] {
    const dead = references.filter((reference) => this.#isDead.get(keyOf(reference)))
    return [...new Map(dead.map((reference) => [keyOf(reference), reference])).values()]
  }
}
