import { randomUUID } from 'node:crypto'
import { isDeepStrictEqual } from 'node:util'
import { sortedBy } from '../../database/searching/order.ts'
import { EntityManager } from '../../database/orm.ts'
import { rep } from '../../database/repositories.ts'
import { inTurn, OWN_WRITES } from '../../database/transaction.ts'
import { inject } from '../../kernel/container.ts'
import { logActivity } from '../activity/activity.ts'
import { user } from '../auth/auth.ts'
import { User } from '../auth/entities.ts'
import { followExceptions } from './excepted-pages.ts'
import {
  assertRoomFor,
  emptyDocument,
  Layout,
  type LayoutTarget,
  normalTarget,
  pathOf,
} from './layout-document.ts'
import { FRESH, LayoutDraft, LayoutRevision, PublishedLayout } from './layout-entities.ts'

/** One publishing of a layout. */
export interface Revision {
  id: number
  target: LayoutTarget
  number: number
  current: boolean
  /** The same for the revisions that were published together. */
  publication?: string
  /** Undefined for a command, an installer, or a user who has been deleted. */
  author?: string
  createdAt: Date
}

/** Where widgets stand on the site's pages. */
export class Layouts {
  readonly #em: EntityManager
  readonly #author?: number
  readonly #publication?: string

  /** @internal */
  constructor(em: EntityManager, author?: number, publication?: string) {
    this.#em = em
    this.#author = author
    this.#publication = publication
  }

  /** @internal The same layouts, through which all that is published is one entry of the history. */
  asOnePublication(): Layouts {
    return new Layouts(this.#em, this.#author, randomUUID())
  }

  /** The targets that have a layout. */
  async targets(): Promise<LayoutTarget[]> {
    const rows = await this.#em.findAll(PublishedLayout, {
      where: { revision: { $gt: 0 } },
      fields: ['target'],
      orderBy: sortedBy(PublishedLayout, { target: 'asc' }),
      disableIdentityMap: true,
    })
    return rows.map(({ target }) => target as LayoutTarget)
  }

  /** The published layout of a target; an empty one if it has none. */
  async get(target: LayoutTarget): Promise<Layout> {
    const [layout] = await this.several([normalTarget(target)])
    return layout!
  }

  /** The published layouts of targets, spelled as `targets()` gives them, in one query. */
  async several(targets: LayoutTarget[]): Promise<Layout[]> {
    const rows = await this.#em.find(PublishedLayout, { target: targets }, FRESH)
    return targets.map((target) => new Layout(rows.find((row) => row.target === target)?.document))
  }

  /**
   * Edits the newest layout of a target and publishes it as a new revision, all in one transaction,
   * so that two edits at the same moment both count.
   * @example await layouts().publish('site', (layout) => layout.add('sidebar', { widget: 'text' }))
   */
  publish<T>(written: LayoutTarget, edit: (layout: Layout) => T): Promise<T> {
    const target = normalTarget(written)
    return inTurn(
      this.#em,
      OWN_WRITES.lock,
      async (em) => {
        const row = await em.findOne(PublishedLayout, { target }, FRESH)
        const layout = new Layout(structuredClone(row?.document))
        const result = await edit(layout)
        if (isDeepStrictEqual(layout.stored(), new Layout(row?.document).stored())) return result
        assertRoomFor(layout.all().length)
        const document = layout.stored()
        const revision = (row?.revision ?? 0) + 1
        if (row) await em.nativeUpdate(PublishedLayout, row.id, { revision, document })
        const layoutId =
          row?.id ?? (await em.insert(PublishedLayout, { target, revision, document }))
        await em.insert(LayoutRevision, {
          layoutId,
          number: revision,
          publication: this.#publication ?? randomUUID(),
          document,
          authorId: this.#author,
          createdAt: new Date(),
        })
        const [scope, name] = target.split(/:(.*)/s)
        await logActivity('published', `layout.${scope}`, { name })
        return result
      },
      { clear: true },
    )
  }

  /** The newest revisions of some targets. */
  async revisions(targets: LayoutTarget[], limit = 100): Promise<Revision[]> {
    const rows = await this.#em.find(PublishedLayout, { target: targets }, FRESH)
    const revisions = await this.#em.find(
      LayoutRevision,
      { layoutId: rows.map(({ id }) => id) },
      { ...FRESH, exclude: ['document'], orderBy: { id: 'desc' }, limit },
    )
    const names = await namesOf(revisions.map(({ authorId }) => authorId))
    return revisions.map(({ id, layoutId, number, publication, authorId, createdAt }) => {
      const row = rows.find((each) => each.id === layoutId)!
      return {
        id,
        target: row.target as LayoutTarget,
        number,
        current: number === row.revision,
        publication: publication ?? undefined,
        author: names.get(authorId!),
        createdAt,
      }
    })
  }

  async revision(id: number): Promise<{ target: LayoutTarget; layout: Layout } | undefined> {
    const revision = await this.#em.findOne(LayoutRevision, id, FRESH)
    if (!revision) return undefined
    const { target } = await this.#em.findOneOrFail(PublishedLayout, revision.layoutId, FRESH)
    return { target: target as LayoutTarget, layout: new Layout(revision.document) }
  }

  /** The targets whose published layout, or anyone's draft of it, has some text in its settings. */
  async holding(text: string): Promise<LayoutTarget[]> {
    const holds = ({ document }: { document: object }): boolean =>
      JSON.stringify(document).includes(text)
    const drafts = (await this.#em.findAll(LayoutDraft, { ...FRESH, exclude: ['history'] })).filter(
      holds,
    )
    const rows = await this.#em.findAll(PublishedLayout, FRESH)
    return rows
      .filter((row) => holds(row) || drafts.some(({ layoutId }) => layoutId === row.id))
      .map(({ target }) => target as LayoutTarget)
  }

  /** Every draft that has unpublished changes: which layout it is of, and whose it is. */
  async drafts(): Promise<{ target: LayoutTarget; authorId: number; author: string }[]> {
    const drafts = await this.#em.find(
      LayoutDraft,
      { changed: true, authorId: { $ne: null } },
      { ...FRESH, fields: ['layoutId', 'authorId'], orderBy: { id: 'asc' } },
    )
    const ids = drafts.map(({ layoutId }) => layoutId)
    const rows = await this.#em.find(PublishedLayout, { id: ids }, { ...FRESH, fields: ['target'] })
    const targets = new Map(rows.map(({ id, target }) => [id, target as LayoutTarget]))
    const names = await namesOf(drafts.map(({ authorId }) => authorId))
    return drafts.flatMap(({ layoutId, authorId }) => {
      const [target, author] = [targets.get(layoutId), names.get(authorId!)]
      return target && author !== undefined ? { target, authorId: authorId!, author } : []
    })
  }

  /**
   * Gives a layout, with its revisions and drafts, to another target. If that has one, the two change
   * places. Widgets that were left off the old path are left off the new one.
   */
  rename(from: LayoutTarget, to: LayoutTarget): Promise<void> {
    const [old, wanted, spare] = [normalTarget(from), normalTarget(to), `moving:${randomUUID()}`]
    return inTurn(this.#em, OWN_WRITES.lock, async (em) => {
      for (const [before, target] of [
        [wanted, spare],
        [old, wanted],
        [spare, old],
      ])
        await em.nativeUpdate(PublishedLayout, { target: before }, { target })
      const [oldPath, newPath] = [pathOf(old), pathOf(wanted)]
      if (oldPath && newPath) await followExceptions(em, oldPath, newPath)
    })
  }

  /** Deletes a layout with its revisions and drafts, so that the next page at its path starts with nothing. */
  async remove(target: LayoutTarget): Promise<void> {
    await this.#em.nativeDelete(PublishedLayout, { target: normalTarget(target) })
  }

  /** @internal For a page that is deleted: its layout goes, and no widget is left off its path any longer. */
  async forgetPage(path: string): Promise<void> {
    const target = normalTarget(`path:${path}`)
    await this.remove(target)
    await followExceptions(this.#em, pathOf(target)!)
  }

  /** @internal The id of a target's row, made now if it has none. */
  async identify(target: LayoutTarget): Promise<number> {
    const find = async (em: EntityManager): Promise<number | undefined> =>
      (await em.findOne(PublishedLayout, { target }, { ...FRESH, fields: ['id'] }))?.id
    const blank = { target, revision: 0, document: emptyDocument() }
    const make = async (em: EntityManager): Promise<number> =>
      (await find(em)) ?? em.insert(PublishedLayout, blank)
    return (await find(this.#em)) ?? inTurn(this.#em, OWN_WRITES.lock, make, { clear: true })
  }
}

/** Users' names by their ids. */
export async function namesOf(ids: (number | null | undefined)[]): Promise<Map<number, string>> {
  const known = ids.filter((id) => id != null)
  const found = known.length > 0 ? await rep(User).find(known, { ...FRESH, fields: ['name'] }) : []
  return new Map(found.map(({ id, name }) => [id, name]))
}

/** The site's layouts. What is published through them has the signed-in user as its author. */
export function layouts(): Layouts {
  return new Layouts(inject(EntityManager), user()?.id)
}
