import { HookedFields } from '../../../components/hooks/hooked-fields.ts'
import { modelOf } from '../../../database/entity-model.ts'
import { isTranslatable } from '../../../fields/field-values.ts'
import type { Field } from '../../../fields/fields.ts'
import { __, siteLocales, withLocale } from '../../../i18n/translator.ts'
import { fieldsOf, type Labels, labelsOf } from '../lists/labels.ts'
import type { Resource } from '../resource.ts'
import { Choices, folded } from './choices.ts'

/** A column of a resource's CSV file: its key, a field, or a translatable field in one language. */
export interface CsvColumn {
  /** Such as `price`, or `title.ru`. */
  id: string
  heading: string
  /** The headings by which it is known in a file, folded. */
  spellings: string[]
  name: string
  /** The key has none, unless the form shows it. */
  field?: Field
  language?: string
  choices?: Choices
}

export const inEveryLanguage = (phrase: string): string[] =>
  siteLocales().map((code) => withLocale(code, () => __(phrase)))

/** `Published at`, `published_at` and `publishedAt` are one heading. */
export const foldedHeading = (heading: string): string =>
  folded(heading).replace(/[\s_.()[\]:*-]/g, '')

async function choicesOf(
  resource: Resource,
  name: string,
  field: Field,
): Promise<Choices | undefined> {
  const labels = await labelsOf(resource, name, field)
  if (!labels || field.type === 'group') return undefined
  const fixed =
    'options' in field && typeof field.options === 'object' ? Object.entries(field.options) : []
  const translated: Labels = fixed.flatMap(([value, label]) =>
    inEveryLanguage(label).map((text): [string, string] => [value, text]),
  )
  return new Choices([...labels, ...translated])
}

function columnsFor(name: string, field: Field, label: string): CsvColumn[] {
  const names = [name, label, ...inEveryLanguage(field.label)]
  const spelt = (suffix: string): string[] => names.map((each) => foldedHeading(each + suffix))
  if (!isTranslatable(field))
    return [{ id: name, heading: label, spellings: spelt(''), name, field }]
  return siteLocales().map((language, index) => ({
    id: `${name}.${language}`,
    heading: `${label} (${language})`,
    spellings: [...spelt(language), ...(index === 0 ? spelt('') : [])],
    name,
    field,
    language,
  }))
}

/** The key, and the fields of the form with those that other modules add. A password is never among them. */
export async function csvColumns(resource: Resource, withChoices = true): Promise<CsvColumn[]> {
  const { key } = modelOf(resource.entity)
  const { schema } = await HookedFields.at(`${resource.name}.form`, fieldsOf(resource))
  const fields = Object.entries(schema).filter(([, { type }]) => type !== 'password')
  const columns: CsvColumn[] = Object.hasOwn(schema, key)
    ? []
    : [{ id: key, heading: key, spellings: [foldedHeading(key)], name: key }]
  const words = [[key], ...fields.map(([name, { label }]) => [name, ...inEveryLanguage(label)])]
  for (const [name, field] of fields) {
    const label = __(field.label)
    const sharers = words.filter((own) => own.map(foldedHeading).includes(foldedHeading(label)))
    const choices = withChoices ? await choicesOf(resource, name, field) : undefined
    const own = columnsFor(name, field, sharers.length > 1 ? `${label} [${name}]` : label)
    columns.push(...own.map((column) => ({ ...column, choices })))
  }
  return columns
}

/** The column that a heading means, if it is clear. */
export function columnFor(columns: CsvColumn[], heading: string): CsvColumn | undefined {
  const text = foldedHeading(heading)
  const spelt = columns.filter(({ spellings }) => text && spellings.includes(text))
  return spelt.length === 1 ? spelt[0] : spelt.find(({ id }) => foldedHeading(id) === text)
}
