import { rep } from '../../../database/repositories.ts'
import { REVISION_SETTING } from '../../../database/stored-settings.ts'
import { parseValues } from '../../../fields/field-values.ts'
import { requestFor } from '../../../http/made-up-request.ts'
import { Request } from '../../../http/request.ts'
import { locale, withLocale } from '../../../i18n/translator.ts'
import { Container, currentScope, inject } from '../../../kernel/container.ts'
import { url } from '../../../kernel/site-url.ts'
import { Views } from '../../../views/views.ts'
import { Host } from '../../host.ts'
import type { Layout } from '../../layouts/layout-document.ts'
import { layouts } from '../../layouts/layouts.ts'
import { grouped } from '../../layouts/sections.ts'
import { isVisible } from '../../layouts/visibility.ts'
import { Page, PAGE_ROUTE, pages } from '../../pages/pages.ts'
import { ActiveTheme } from '../../themes/active-theme.ts'
import { printedRegions } from '../../themes/printed-regions.ts'
import type { Placement } from '../../widgets/placement.ts'
import { widget } from '../../widgets/render-widget.ts'
import { widgets } from '../../widgets/widgets.ts'
import { type Passage, passagesIn, plainText, textOfHtml } from '../text/plain-text.ts'
import { foldedWords } from '../text/words.ts'
import type { Entry, Source } from './source.ts'

type Values = Record<string, unknown>

const pathOf = ({ home, path }: Page): string => (home && !pages().ownerOf('/') ? '/' : path)

const isListed = (page: Page): boolean =>
  page.published && page.indexed && (pathOf(page) === '/' || !pages().ownerOf(page.path))

const pagesOf = (ids: string[]): Promise<Page[]> => rep(Page).find({ id: { $in: ids.map(Number) } })

const SENTENCE_END = /(?<=[.!?]\s|[。！？])/

async function wordsShownBy(name: string, values: Values, page: Page): Promise<Set<string>> {
  const html = await new Container(currentScope())
    .value(Request, requestFor(url(encodeURI(pathOf(page)))))
    .run(() => widget(name, values).toHtml())
  const text = textOfHtml(html)
  // A tag that the widget prints as text may or may not have been taken out of its setting.
  return new Set(foldedWords([text, plainText(text)]))
}

/** A setting may be a class name, or meant for members. So of each, only the sentences count that a guest is shown. */
async function passagesOfWidget(placement: Placement, page: Page): Promise<Passage[]> {
  const schema = widgets().require(placement.widget).settings
  const { values } = parseValues(schema, widgets().settingsOf(placement), 'stored')
  const shownIn = new Map<string, Set<string>>()
  const passages: Passage[] = []
  for (const passage of passagesIn(schema, values)) {
    const language = passage.locale ?? locale()
    const shown =
      shownIn.get(language) ??
      (await withLocale(language, () => wordsShownBy(placement.widget, values, page)))
    shownIn.set(language, shown)
    const text = passage.text
      .split(SENTENCE_END)
      .filter((sentence) => foldedWords([sentence]).every((word) => shown.has(word)))
      .join('')
    if (text) passages.push({ ...passage, text })
  }
  return passages
}

/** A widget for one language counts, since any guest can choose that. */
function guestSees({ widget: name, visibility }: Placement, page: Page): boolean {
  const paths = { own: page.path, shownAt: pathOf(page) }
  return widgets().find(name) !== undefined && isVisible({ ...visibility, locales: [] }, paths)
}

async function entryOf(page: Page, layout: Layout, regions: string[]): Promise<Entry> {
  if (!isListed(page)) return { title: [], body: [], visibleFrom: null, guards: '' }
  const body: Passage[] = page.description ? [{ text: plainText(page.description) }] : []
  const placements = regions
    .flatMap((region) => grouped(layout.placements(region)))
    .filter(({ placement }) => guestSees(placement, page))
    .flatMap(({ placement, columns }) => columns?.flat() ?? placement)
  for (const placement of placements)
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
