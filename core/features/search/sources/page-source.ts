import { rep } from '../../../database/repositories.ts'
import { REVISION_SETTING } from '../../../database/stored-settings.ts'
import { parseValues, isTranslatable } from '../../../fields/field-values.ts'
import type { Field } from '../../../fields/fields.ts'
import { requestFor } from '../../../http/made-up-request.ts'
import { Request } from '../../../http/request.ts'
import { Container, currentScope, inject } from '../../../kernel/container.ts'
import { url } from '../../../kernel/site-url.ts'
import { Views } from '../../../views/views.ts'
import { Host } from '../../host.ts'
import type { Layout } from '../../layouts/layout-document.ts'
import { layouts } from '../../layouts/layouts.ts'
import { isVisible } from '../../layouts/visibility.ts'
import { Page, PAGE_ROUTE, pages } from '../../pages/pages.ts'
import { ActiveTheme } from '../../themes/active-theme.ts'
import { printedRegions } from '../../themes/printed-regions.ts'
import type { Placement } from '../../widgets/placement.ts'
import { widget } from '../../widgets/render-widget.ts'
import { widgets } from '../../widgets/widgets.ts'
import { type Passage, passagesIn, plainText, textOfHtml } from '../text/plain-text.ts'
import type { Entry, Source } from './source.ts'

const pathOf = ({ home, path }: Page): string => (home && !pages().ownerOf('/') ? '/' : path)

const isListed = (page: Page): boolean =>
  page.published && page.indexed && (pathOf(page) === '/' || !pages().ownerOf(page.path))

const pagesOf = (ids: string[]): Promise<Page[]> => rep(Page).find({ id: { $in: ids.map(Number) } })

const isMeantToBeRead = (field: Field): boolean =>
  field.type === 'markdown' || isTranslatable(field)

/** A plain setting may be a key or a class name, so it counts only if a guest is shown it. */
async function passagesOfWidget(placement: Placement, page: Page): Promise<Passage[]> {
  const schema = widgets().require(placement.widget).settings
  const { values } = parseValues(schema, widgets().settingsOf(placement), 'stored')
  let shown = ''
  if (passagesIn(schema, values, (field) => !isMeantToBeRead(field)).length > 0) {
    const html = await new Container(currentScope())
      .value(Request, requestFor(url(encodeURI(pathOf(page)))))
      .run(() => widget(placement.widget, values).toHtml())
    shown = plainText(textOfHtml(html))
  }
  return passagesIn(
    schema,
    values,
    (field, written) =>
      isMeantToBeRead(field) ||
      shown.includes(plainText(written)) ||
      shown.includes(plainText(textOfHtml(written))),
  )
}

/** A widget for one language counts, since any guest can choose that. */
function guestSees({ widget: name, visibility }: Placement, page: Page): boolean {
  const paths = { own: page.path, shownAt: pathOf(page) }
  return widgets().find(name) !== undefined && isVisible({ ...visibility, locales: [] }, paths)
}

async function entryOf(page: Page, layout: Layout, regions: string[]): Promise<Entry> {
  if (!isListed(page)) return { title: [], body: [], visibleFrom: null, guards: '' }
  const body: Passage[] = page.description ? [{ text: plainText(page.description) }] : []
  for (const placement of regions.flatMap((region) => layout.placements(region)))
    if (guestSees(placement, page)) body.push(...(await passagesOfWidget(placement, page)))
  return { title: [{ text: page.title }], body, visibleFrom: 0, guards: '' }
}

/** Admins' pages, with the widgets of each one's own layout. What stands on every page says nothing of one. */
export const PAGE_SOURCE: Source = {
  name: PAGE_ROUTE,
  label: 'flute-search.pages',
  entity: Page as Source['entity'],

  // Any switch of a module or a theme may bring or take widgets, regions and routes.
  signature: () => inject(Host).settings().get(REVISION_SETTING),

  async load(ids, following) {
    const found = await pagesOf(ids)
    const own = await following(() =>
      layouts().several(found.map(({ path }) => `path:${path}` as const)),
    )
    const regions = printedRegions(inject(ActiveTheme), inject(Views)).map(({ name }) => name)
    return new Map(
      found.map((page, at) => [String(page.id), () => entryOf(page, own[at]!, regions)]),
    )
  },

  async locate(ids) {
    const listed = (await pagesOf(ids)).filter(isListed)
    return new Map(
      listed.map((record) => [String(record.id), { record, url: url(encodeURI(pathOf(record))) }]),
    )
  },
}
