import { Image } from '../../../components/image.ts'
import { restoreValues } from '../../../fields/field-values.ts'
import { preferredLocales } from '../../../i18n/translator.ts'
import { Container, currentScope } from '../../../kernel/container.ts'
import type { Fragment } from '../../../views/fragment.ts'
import type { Frame } from '../../../views/frame.ts'
import { currentGuards, Guards } from '../../auth/guards.ts'
import { CONTENT_BLOCK, type Placement } from '../../widgets/placement.ts'
import { renderWidget } from '../../widgets/render-widget.ts'
import { SECTION_WIDGET, type SectionSettings } from '../../widgets/section-widget.ts'
import { widgets } from '../../widgets/widgets.ts'
import type { Block } from '../sections.ts'
import { guardsOf } from '../visibility.ts'

/** A placement, rendered. */
export interface Item {
  placement: Placement
  /** Undefined for the content block. A section's is its image. */
  fragment?: Fragment
  section?: { settings: SectionSettings; columns: Item[][] }
}

/** For whom a region is rendered. The editor is shown everything. */
export interface Viewer {
  editing: boolean
  isVisible(placement: Placement): boolean
}

const NOTHING: Fragment = { html: '', pushes: [] }

export const hasHtml = ({ fragment, section }: Item): boolean =>
  Boolean(fragment?.html.trim() || section?.columns.flat().some(hasHtml))

const isBlank = ({ fragment, section }: Item): boolean =>
  fragment?.pushes.length === 0 &&
  !fragment.html.trim() &&
  (section?.columns.flat().length ?? 0) === 0

/** Renders the widgets of a region, all at once, and leaves out those that give nothing. */
export async function renderItems(blocks: Block[], viewer: Viewer, frame: Frame): Promise<Item[]> {
  const items = await Promise.all(
    blocks.map((block, index) => renderItem(block, viewer, frame, index === 0)),
  )
  return items.filter((item) => viewer.editing || !isBlank(item))
}

async function renderItem(
  { placement, columns }: Block,
  viewer: Viewer,
  frame: Frame,
  isFirst: boolean,
): Promise<Item> {
  if (placement.widget === CONTENT_BLOCK) return { placement }
  const widget = (viewer.editing || viewer.isVisible(placement)) && widgets().find(placement.widget)
  if (!widget) return { placement, fragment: NOTHING }
  const render = async (): Promise<Item> =>
    columns
      ? renderSection(placement, columns, viewer, frame, isFirst)
      : { placement, fragment: await renderWidget(widget, placement, frame) }

  const guards = viewer.editing ? [] : guardsOf(placement.visibility)
  if (guards.length === 0) return render()
  return new Container(currentScope()).value(Guards, [...currentGuards(), ...guards]).run(render)
}

async function renderSection(
  placement: Placement,
  members: Placement[][],
  viewer: Viewer,
  frame: Frame,
  isFirst: boolean,
): Promise<Item> {
  const stored = restoreValues(SECTION_WIDGET.settings, placement.settings, preferredLocales)
  const settings = stored as SectionSettings
  const columns = await Promise.all(
    members.map((column) =>
      renderItems(
        column.map((member) => ({ placement: member })),
        viewer,
        frame,
      ),
    ),
  )
  // An image with no widgets is a picture. One whose widgets are all hidden is a background to nothing.
  const isBare = !viewer.editing && members.flat().length > 0 && !columns.flat().some(hasHtml)
  const image = {
    src: settings.image,
    alt: '',
    class: 'section__image',
    sizes: '100vw',
    loading: isFirst ? 'eager' : 'lazy',
  }
  const fragment =
    settings.image && !isBare
      ? await renderWidget({ ...SECTION_WIDGET, render: () => Image(image) }, placement, frame)
      : NOTHING
  return { placement, fragment, section: { settings, columns } }
}
