import { defineEntity } from '../../database/orm.ts'
import { rep } from '../../database/repositories.ts'
import { inject } from '../../kernel/container.ts'
import type { Names } from '../../kernel/names/names.ts'
import { Registry } from '../../kernel/names/registry.ts'
import { SiteUrl } from '../../kernel/site-url.ts'
import { normalPath } from './normal-path.ts'

export const FormerAddress = defineEntity({
  name: 'FluteFormerAddress',
  tableName: 'flute_former_addresses',
  properties: (p) => ({
    path: p.string().primary(),
    /** What stood there, such as `blog.articles`, and its id. */
    kind: p.string(),
    record: p.string(),
    owner: p.string(),
  }),
})

/** Gives the address of a record now, unless it is gone or this visitor may not see it. */
export type Locate = (id: string) => Promise<string | undefined>

/** A path, and whether visitors see what stands there. */
interface Place {
  path: string
  seen: boolean
}

/** As the column is. */
const LONGEST_PATH = 512

/** Stands for a record's id where a whole list has moved. The path that it has moved to follows. */
const SECTION = 'section:'

const keyOf = (path: string): string => normalPath(path).normalize()

/** The paths that pages and records used to have. Each leads to its record, so two moves need no chain. */
export class FormerAddresses {
  readonly #kinds: Registry<Locate>

  constructor(names: Names) {
    this.#kinds = new Registry(names, 'kind of address')
  }

  addKind(kind: string, locate: Locate, owner: string): void {
    this.#kinds.add(kind, locate, owner)
  }

  /** Notes that a record has left a path. Whatever had left it before loses it. */
  async keep(path: string, kind: string, id: string | number): Promise<void> {
    if (keyOf(path).length > LONGEST_PATH) return
    const owner = this.#kinds.ownerOf(kind) ?? 'flute'
    await rep(FormerAddress).upsert({ path: keyOf(path), kind, record: String(id), owner })
  }

  /** Whether a path was left by something other than this record. A new one has no id. */
  async leadsElsewhere(path: string, kind: string, id?: string | number): Promise<boolean> {
    const left = await rep(FormerAddress).findOne(
      { path: keyOf(path) },
      { disableIdentityMap: true },
    )
    return left !== null && (left.kind !== kind || left.record !== String(id))
  }

  /**
   * Notes a move. What visitors cannot see takes over no redirect: not at the path that it comes to,
   * where they would find nothing, and not at the one that it leaves, where they never saw it.
   */
  async move(kind: string, id: string | number, from: Place, to: Place): Promise<void> {
    const isOwn = async ({ path, seen }: Place): Promise<boolean> =>
      seen || !(await this.leadsElsewhere(path, kind, id))
    if (await isOwn(from)) await this.keep(from.path, kind, id)
    if (await isOwn(to)) await this.release(to.path)
  }

  /** For a path that is in use again. */
  async release(path: string): Promise<void> {
    await rep(FormerAddress).nativeDelete({ path: keyOf(path) })
  }

  /** For a record that is deleted, since another may get its id. */
  async forgetRecord(kind: string, id: string | number): Promise<void> {
    await rep(FormerAddress).nativeDelete({ kind, record: String(id) })
  }

  async forgetOwner(owner: string): Promise<void> {
    await rep(FormerAddress).nativeDelete({ owner })
  }

  /** Notes that a list has left `from` with all of its records. Without `to`, they are gone. */
  async moveSection(kind: string, from: string, to?: string): Promise<void> {
    const all = rep(FormerAddress)
    if (!to) return void (await all.nativeDelete({ kind }))
    for (const { path, record } of await all.find({ kind }, { disableIdentityMap: true })) {
      if (record.startsWith(SECTION) || !path.startsWith(`${keyOf(from)}/`)) continue
      await this.release(path)
      await this.keep(to + path.slice(keyOf(from).length), kind, record)
    }
    await all.nativeUpdate({ kind, record: SECTION + from }, { record: SECTION + to })
    await this.release(to)
    await this.keep(from, kind, SECTION + to)
  }

  async presentAddressOf(path: string): Promise<string | undefined> {
    const own = keyOf(path)
    const parent = own.replace(/\/[^/]*$/, '')
    const rows = await rep(FormerAddress).find(
      { path: [own, parent] },
      { disableIdentityMap: true },
    )
    const left =
      rows.find((row) => row.path === own) ?? rows.find(({ record }) => record.startsWith(SECTION))
    if (left?.record.startsWith(SECTION)) {
      const moved = left.record.slice(SECTION.length) + own.slice(left.path.length)
      return inject(SiteUrl).to(encodeURI(moved))
    }
    const address = left ? await this.#kinds.get(left.kind)?.(left.record) : undefined
    const stillHere = address && keyOf(inject(SiteUrl).within(address) ?? address) === keyOf(path)
    return stillHere ? undefined : address
  }
}
