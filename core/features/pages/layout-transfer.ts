import { z } from 'zod'
import { sortedBy } from '../../database/searching/order.ts'
import { rep } from '../../database/repositories.ts'
import { OWN_WRITES, transaction } from '../../database/transaction.ts'
import { Layout, type LayoutTarget } from '../layouts/layout-document.ts'
import { layouts } from '../layouts/layouts.ts'
import type { Placement } from '../widgets/placement.ts'
import { SECTION } from '../widgets/section-widget.ts'
import { Page, pages } from './pages.ts'

const strings = z.array(z.string()).optional()

const id = z.string().regex(/^[\w-]{1,64}$/, 'an id has 1 to 64 letters, digits and hyphens')

const placement = z.strictObject({
  id,
  widget: z.string(),
  settings: z.record(z.string(), z.unknown()),
  width: z.int().min(1).max(12),
  version: z.int().min(1).optional(),
  section: id.optional(),
  column: z.int().min(0).optional(),
  before: id.optional(),
  visibility: z
    .strictObject({
      audience: z.enum(['guests', 'users']).optional(),
      roles: strings,
      locales: strings,
      except: strings,
      hiddenOn: z.enum(['small', 'large']).optional(),
    })
    .optional(),
})

const document = z
  .strictObject({
    format: z.literal(1),
    regions: z.record(
      z.string(),
      z.strictObject({ mode: z.enum(['add', 'replace']), placements: z.array(placement) }),
    ),
  })
  .refine((each) => {
    const ids = new Layout(each).all().map(({ id }) => id)
    return new Set(ids).size === ids.length
  }, 'two placements have one id')

const [text, flag] = [z.string(), z.boolean()]

function formatFault(format: unknown): string | undefined {
  if (format === undefined) return 'is missing, so this file is no export of layouts'
  const isNewer = Number.isInteger(format) && (format as number) > 2
  return isNewer ? `is ${format}, so this file comes from a newer Flute` : undefined
}

/** The file that `layout:export` writes. */
export const layoutFile = z.strictObject({
  format: z.literal([1, 2], { error: ({ input }) => formatFault(input) }),
  layouts: z.record(z.string(), document),
  pages: z
    .array(
      z.strictObject({
        path: text,
        title: text,
        description: text,
        image: text,
        indexed: flag,
        published: flag,
        home: flag,
      }),
    )
    .default([]),
})

type LayoutFile = z.infer<typeof layoutFile>

/** A file without these stays in format 1, which earlier releases read. */
const needsFormat2 = ({ widget, section, column, before }: Placement): boolean =>
  widget === SECTION || (section ?? column ?? before) !== undefined

/** The published layouts and the admins' pages; with a path, only that page's own. */
export async function exportLayouts(path?: string): Promise<LayoutFile> {
  const only = path === undefined ? undefined : (await pages().layoutsAt(path)).at(-1)!.target
  const targets = (await layouts().targets()).filter((target) => !only || target === only)
  const all = await layouts().several(targets)
  const own = await rep(Page).find(only ? { path: only.slice('path:'.length) } : {}, {
    orderBy: sortedBy(Page, { path: 'asc' }),
  })
  return {
    format: all.some((layout) => layout.all().some(needsFormat2)) ? 2 : 1,
    layouts: Object.fromEntries(targets.map((target, index) => [target, all[index]!.document])),
    pages: own.map(({ path, title, description, image, indexed, published, home }) => ({
      path,
      title,
      description,
      image,
      indexed,
      published,
      home,
    })),
  }
}

/** Publishes each layout of a file as a new revision, and creates or updates its pages: all, or nothing. */
export function importLayouts(file: LayoutFile): Promise<void> {
  return transaction(async () => {
    for (const page of file.pages)
      await pages().save(page, (await rep(Page).findOne({ path: page.path })) ?? undefined)
    const publication = layouts().asOnePublication()
    for (const [target, imported] of Object.entries(file.layouts)) {
      await publication.publish(target as LayoutTarget, (layout) =>
        Object.assign(layout.document, imported),
      )
    }
  }, OWN_WRITES)
}
