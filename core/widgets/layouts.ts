import { EntityManager } from '@mikro-orm/knex'
import { user } from '../auth/auth.ts'
import { inject } from '../kernel/container.ts'
import { emptyDocument, Layout, type LayoutTarget, normalTarget } from './layout-document.ts'
import { LayoutRevision, PublishedLayout } from './layout-entities.ts'

/** Where widgets stand on the site's pages. */
export class Layouts {
  readonly #em: EntityManager
  readonly #author?: number

  constructor(em: EntityManager, author?: number) {
    this.#em = em
    this.#author = author
  }

  /** The targets that have a layout. */
  async targets(): Promise<LayoutTarget[]> {
    const rows = await this.#em.findAll(PublishedLayout, {
      fields: ['target'],
      orderBy: { target: 'asc' },
      disableIdentityMap: true,
    })
    return rows.map(({ target }) => target as LayoutTarget)
  }

  /** The published layout of a target; an empty one if it has none. */
  async get(target: LayoutTarget): Promise<Layout> {
    const [layout] = await this.several([normalTarget(target)])
    return layout!
  }

  /** @internal */
  async several(targets: LayoutTarget[]): Promise<Layout[]> {
    const rows = await this.#em.find(
      PublishedLayout,
      { target: targets },
      { disableIdentityMap: true },
    )
    return targets.map((target) => new Layout(rows.find((row) => row.target === target)?.document))
  }

  /**
   * Edits the newest layout of a target and publishes it as a new revision, all in one transaction,
   * so that two edits at the same moment both count.
   * @example await layouts().publish('site', (layout) => layout.add('sidebar', { widget: 'text' }))
   */
  publish<T>(written: LayoutTarget, edit: (layout: Layout) => T): Promise<T> {
    const target = normalTarget(written)
    return this.#em.transactional(
      async (em) => {
        const row = await em.findOne(PublishedLayout, { target }, { disableIdentityMap: true })
        const document = structuredClone(row?.document) ?? emptyDocument()
        const result = await edit(new Layout(document))
        if (JSON.stringify(document) === JSON.stringify(row?.document ?? emptyDocument()))
          return result

        const revision = (row?.revision ?? 0) + 1
        if (row) await em.nativeUpdate(PublishedLayout, row.id, { revision, document })
        const layoutId =
          row?.id ?? (await em.insert(PublishedLayout, { target, revision, document }))
        await em.insert(LayoutRevision, {
          layoutId,
          number: revision,
          document,
          authorId: this.#author,
          createdAt: new Date(),
        })
        return result
      },
      { clear: true },
    )
  }
}

/** The site's layouts. What is published through them has the signed-in user as its author. */
export function layouts(): Layouts {
  return new Layouts(inject(EntityManager), user()?.id)
}
