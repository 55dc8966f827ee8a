import {
  __,
  compareValues,
  type Difference,
  type Draft,
  type EditedPage,
  type Field,
  type FieldSchema,
  type LayoutTarget,
  locale,
  type Placement,
  themes,
  widgets,
} from 'flute-cms'
import { labelOf } from './open-page.ts'
import { type Entry, nameOf } from './outline.ts'
import { columnName } from './section-choices.ts'
import { VISIBILITY_FIELDS } from './visibility-fields.ts'

type Clash = Awaited<ReturnType<Draft['clashes']>>[number]

/** A clash in the words of the settings form. */
export interface Question {
  key: string
  title: string
  subject: string
  mine: string
  theirs: string
  /** The two sides of a setting with their differences marked, from theirs to mine. */
  passages: Difference['passages']
}

const PLACE_LABELS: Record<string, string> = {
  target: 'editor.shown_on',
  region: 'editor.region',
  width: 'editor.width',
  place: 'editor.sections.place',
}

/** The labels along a path such as `cards, 0, title, ru`, and the last field on it. */
function follow(schema: FieldSchema, path: Clash['path']): { labels: string[]; field?: Field } {
  const [name, part, ...rest] = path
  const field = schema[name!]
  if (!field) return { labels: path.map(String) }
  const label = __(field.label)
  if (part === undefined) return { labels: [label], field }
  if (field.type !== 'group') {
    const languages = new Intl.DisplayNames(locale(), { type: 'language' })
    const isLanguage = 'translatable' in field && field.translatable
    return { labels: [label, isLanguage ? languages.of(String(part))! : String(part)], field }
  }
  const inner = follow(field.fields, rest)
  return { ...inner, labels: [`${label} ${Number(part) + 1}`, ...inner.labels] }
}

function textOf(value: unknown, field?: Field): string {
  if (typeof value === 'boolean') return __(value ? 'messages.record.yes' : 'messages.record.no')
  if (value && typeof value === 'object')
    return Object.values(value)
      .map((each) => textOf(each, field))
      .filter(Boolean)
      .join(' · ')
  const options = field && 'options' in field ? field.options : {}
  const label = typeof options === 'function' ? undefined : options[String(value)]
  return label ? __(label) : String(value ?? '')
}

async function passagesOf(field: Field, { mine, theirs }: Clash): Promise<Question['passages']> {
  if (field.type === 'group' || !mine || !theirs) return []
  const found = await compareValues({ field }, { field: theirs }, { field: mine })
  return found.flatMap(({ passages }) => passages)
}

function placeInWords(
  { section, column = 0, before }: Partial<Placement>,
  entries: Entry[],
): string {
  const named = entries.find(({ id }) => id === (section ?? before))
  if (section)
    return named ? columnName(named, column) : __('editor.sections.other', { number: column + 1 })
  return named
    ? __('editor.sections.above', { name: named.hint || named.title })
    : __('editor.sections.none')
}

export async function questionOf(
  clash: Clash,
  { scopes }: EditedPage,
  entries: Entry[],
): Promise<Question> {
  const { key, placement, path } = clash
  const [part, ...rest] = path
  const regions = await themes().regions()
  const { labels, field } =
    part === 'settings'
      ? follow(widgets().find(placement.widget)?.settings ?? {}, rest)
      : part === 'visibility'
        ? follow(VISIBILITY_FIELDS, [`_${rest[0]}`])
        : { labels: part ? [__(PLACE_LABELS[part] ?? String(part))] : [], field: undefined }
  const describe = (value: unknown): string => {
    if (!part) return __(value ? 'editor.clash.kept' : 'editor.review.removed')
    if (part === 'target') return labelOf(value as LayoutTarget, scopes)
    if (part === 'place') return placeInWords(JSON.parse(value as string), entries)
    if (part === 'region')
      return __(regions.find(({ name }) => name === value)?.label ?? `${value}`)
    const isRemovedRow = value === undefined && typeof path.at(-1) === 'number'
    return textOf(value, field) || __(isRemovedRow ? 'editor.review.removed' : 'editor.clash.empty')
  }
  return {
    key,
    title: nameOf(placement),
    subject: labels.join(' › '),
    mine: describe(clash.mine),
    theirs: describe(clash.theirs),
    passages: field ? await passagesOf(field, clash) : [],
  }
}
