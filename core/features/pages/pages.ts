import { afterCommit } from '../../database/after-commit.ts'
import { defineEntity, type InferEntity } from '../../database/orm.ts'
import { rep } from '../../database/repositories.ts'
import { OWN_WRITES, transaction } from '../../database/transaction.ts'
import { lowerCase, numberedSlug, slugFrom } from '../../fields/slugs.ts'
import { Addresses } from '../../http/addresses/addresses.ts'
import { normalPath } from '../../http/addresses/normal-path.ts'
import { Routes } from '../../http/routing/routes.ts'
import { ValidationError } from '../../http/validation/validate.ts'
import { __ } from '../../i18n/translator.ts'
import { inject } from '../../kernel/container.ts'
import { emit } from '../../kernel/events.ts'
import { isFile } from '../../kernel/files.ts'
import { SitePaths } from '../../kernel/paths.ts'
import { logActivity } from '../activity/activity.ts'
import type { LayoutTarget } from '../layouts/layout-document.ts'
import { layouts } from '../layouts/layouts.ts'
import { publishAt } from '../timetable/timetable.ts'

/** A page that an admin has made. All that it shows is its layout, which follows it to a new path. */
export const Page = defineEntity({
  name: 'FlutePage',
  tableName: 'flute_pages',
  properties: (p) => ({
    id: p.integer().primary(),
    path: p.string().unique(),
    title: p.string(),
    /** For search engines and shared links. */
    description: p.text(),
    image: p.text(),
    indexed: p.boolean(),
    /** False while it is scheduled. */
    published: p.boolean(),
    /** Set if it was published for a time. While that is ahead, the page is scheduled. */
    publishedAt: p.datetime().nullable(),
    /** Set while a page that visitors could once see is hidden. */
    hiddenAt: p.datetime().nullable(),
    home: p.boolean(),
  }),
})

/** A page that an admin has made. */
export type Page = InferEntity<typeof Page>

export type PageValues = Partial<Omit<Page, 'id' | 'hiddenAt'>>

const NEW_PAGE = {
  path: '',
  title: '',
  description: '',
  image: '',
  indexed: true,
  published: false,
  publishedAt: null,
  hiddenAt: null,
  home: false,
}

const refuse = (field: string, phrase: string, values?: Record<string, unknown>): Error =>
  new ValidationError({ [field]: __(`messages.page.${phrase}`, values) })

const isAhead = (time?: Date | null): boolean => Boolean(time && time > new Date())

/** A page that is to be published later stays unpublished until then, so that nothing has to know of times. */
function publicationOf(
  values: PageValues,
  before: Omit<Page, 'id'>,
): Pick<Page, 'published' | 'publishedAt'> {
  const isWaiting = !before.published && isAhead(before.publishedAt)
  if (!(values.published ?? (before.published || isWaiting)))
    return { published: false, publishedAt: values.published === false ? null : before.publishedAt }
  const kept = isWaiting && values.published ? null : before.publishedAt
  const publishedAt = values.publishedAt === undefined ? kept : values.publishedAt
  return { published: !isAhead(publishedAt), publishedAt }
}

/** The pages that admins make. Wrong values are thrown as a `ValidationError`. */
export class Pages {
  /**
   * Creates a page, or changes one. A path is put in lower case, and an empty one is made from the title.
   * `published: true` with a later `publishedAt` schedules it.
   */
  save(values: PageValues, existing?: Page): Promise<Page> {
    return transaction(async (em) => {
      const { id: _, ...before } = existing ?? { id: 0, ...NEW_PAGE }
      const next: Omit<Page, 'id'> = { ...before, ...values, ...publicationOf(values, before) }
      if (next.published !== before.published) next.hiddenAt = next.published ? null : new Date()
      if (next.path !== existing?.path)
        next.path = next.path.trim()
          ? lowerCase(normalPath(next.path.trim().replace(/\s+/g, '-')))
          : await this.#pathFrom(next.title, existing)
      if (next.path !== existing?.path) await this.#assertFree(next.path, existing)
      if (next.home && !before.home) await this.#becomeHome()

      const { former } = inject(Addresses)
      if (existing && next.path !== existing.path) {
        await layouts().rename(`path:${existing.path}`, `path:${next.path}`)
        const from = { path: existing.path, seen: existing.published || Boolean(existing.hiddenAt) }
        await former.move(PAGE_ROUTE, existing.id, from, { path: next.path, seen: next.published })
        await afterCommit(() => emit('address.changed', { from: from.path, to: next.path }))
      }
      if (next.published) await former.release(next.path)
      if (next.published !== before.published)
        await logActivity('published', next.published ? 'page.published' : 'page.unpublished', {
          title: next.title,
          path: next.path,
        })
      const page = existing ? Object.assign(existing, next) : em.create(Page, next)
      if (
        Number(next.publishedAt) !== Number(before.publishedAt) ||
        next.published !== before.published
      ) {
        await em.flush()
        await publishAt(PAGE_ROUTE, page.id, next.published ? null : (next.publishedAt ?? null))
      }
      return page
    }, OWN_WRITES)
  }

  /** Deletes a page, with its layout and revisions. */
  remove({ id, path, title }: Page): Promise<void> {
    return transaction(async (em) => {
      await layouts().forgetPage(path)
      await publishAt(PAGE_ROUTE, id, null)
      await inject(Addresses).former.forgetRecord(PAGE_ROUTE, id)
      if (await em.nativeDelete(Page, id))
        await logActivity('deleted', 'page.deleted', { title, path })
    }, OWN_WRITES)
  }

  /** The page that a path shows, published or not. For `/` that is the one made the home page. */
  async at(written: string): Promise<Page | null> {
    const path = normalPath(written).normalize()
    const owner = this.ownerOf(path)
    if (owner) return null
    return rep(Page).findOne(path === '/' ? { home: true, published: true } : { path })
  }

  /** The module whose route has a path, and therefore hides any page there. A new route of Flute's hides none. */
  ownerOf(path: string): string | undefined {
    const routes = inject(Routes)
    const owner = routes.matching(encodeURI(path)).find(({ route }) => !routes.givesWay(route))
      ?.route.owner
    return path === '/' && owner === 'flute' ? undefined : owner
  }

  /** The layouts that apply at a path, the widest first. A route's `data.label` names its pages. */
  async layoutsAt(written: string): Promise<{ target: LayoutTarget; label?: string }[]> {
    const page = await this.at(written)
    if (page)
      return [
        { target: 'site' },
        { target: `route:${PAGE_ROUTE}`, label: 'messages.page.every' },
        { target: `path:${page.path}` },
      ]
    return this.routeLayoutsAt(normalPath(written))
  }

  /** @internal The layouts of a route's own page, even where an admin's page stands in its place. */
  routeLayoutsAt(path: string): { target: LayoutTarget; label?: string }[] {
    const route = inject(Addresses).pageAt(encodeURI(path))?.route
    const label =
      route?.declared.data?.label ??
      (route?.path.parameters.length ? 'messages.page.alike' : undefined)
    return [
      { target: 'site' },
      ...(route?.name ? [{ target: `route:${route.name}` as const, label: label as string }] : []),
      { target: `path:${path}` },
    ]
  }

  /** It gets a number where it would take the place of a redirect. */
  async #pathFrom(title: string, page?: Page): Promise<string> {
    const { former } = inject(Addresses)
    const stem = `/${slugFrom(title)}`
    let number = 1
    const isLeft = (path: string): Promise<boolean> =>
      former.leadsElsewhere(path, PAGE_ROUTE, page?.id)
    const isHeld = async (path: string): Promise<boolean> =>
      number > 1 && (await rep(Page).count({ path, id: { $ne: page?.id ?? 0 } })) > 0
    while ((await isLeft(numberedSlug(stem, number))) || (await isHeld(numberedSlug(stem, number))))
      number++
    return numberedSlug(stem, number)
  }

  async #assertFree(path: string, page?: Page): Promise<void> {
    if (path === '/') throw refuse('path', 'root')
    if (!/^(\/[\p{L}\p{N}][\p{L}\p{M}\p{N}_~.-]*)+$/u.test(path) || path.length > 190)
      throw refuse('path', 'malformed')
    if (
      /^\/(up|assets|admin)(\/|$)/.test(path) ||
      this.ownerOf(path) ||
      isFile(inject(SitePaths).public + path)
    ) {
      throw refuse('path', 'routed', { path })
    }
    const other = await rep(Page).findOne({ path, id: { $ne: page?.id ?? 0 } })
    if (other) throw refuse('path', 'taken', { title: other.title })
  }

  async #becomeHome(): Promise<void> {
    const owner = this.ownerOf('/')
    if (owner) throw refuse('home', 'home_routed', { owner })
    for (const other of await rep(Page).find({ home: true })) other.home = false
  }
}

export async function publishScheduledPage(id: string, time: Date): Promise<void> {
  const page = await rep(Page).findOne({ id: Number(id), published: false })
  const publishedAt = isAhead(time) ? new Date() : time
  if (page?.publishedAt) await pages().save({ published: true, publishedAt }, page)
}

/** The name under which a layout applies to every page that admins have made. */
export const PAGE_ROUTE = 'flute.page'

/**
 * The pages that admins make.
 * @example await pages().save({ title: 'About', path: '/about', published: true })
 */
export function pages(): Pages {
  return new Pages()
}
