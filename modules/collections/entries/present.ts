import { decodeHTML } from 'entities/decode'
import { __, markdown } from 'flute-cms'
import { type CollectionField, type Definition, targetOf } from '../definitions/definition.ts'
import type { Entry } from '../entities/entry.ts'
import { type Link, linksTo } from './related.ts'
import { entryAddress, listAddress, textOf, titleLabelOf } from './resource.ts'
import { fieldValues, fitAll, listOf, textsOf, type Values } from './values.ts'

// A collection and its entries as views get them.

const SUMMARY = 160
const IS_WRITING = /^(textarea|markdown)$/
const IS_BLOCK = /^(textarea|markdown|image|group)$/

/** One field of an entry that is not empty. */
export interface Detail {
  id: string
  label: string
  type: string
  listed: boolean
  /** Whether it needs the width of the page. */
  block: boolean
  value: unknown
  text: string
  /** Of rows: the columns that have anything, and each row's details by their ids. */
  columns?: { id: string; label: string; block: boolean }[]
  rows?: Record<string, Detail>[]
}

export interface ShownEntry {
  id: number
  title: string
  slug: string
  url?: string
  publishedAt: Date | null
  updatedAt: Date
  /** Its first image field's. */
  image: string
  /** The opening of its first long text. */
  summary: string
  /** Every field's value, by id. */
  fields: Values
  /** The fields that are filled in, in their order, but for `image`. */
  details: Detail[]
}

type Links = Map<string, Map<string, Link>>

export function presentCollection(definition: Definition): object {
  const { key, name, singular, description, icon, fields } = definition
  return {
    key,
    name,
    singular,
    description,
    icon,
    url: listAddress(definition),
    titleLabel: __(titleLabelOf(definition)),
    fields: fields.map(({ id, label, type, listed }) => ({ id, label, type, listed })),
  }
}

function summaryOf(source: string, type: string): string {
  const start = source.slice(0, 3000)
  const paragraphs = (): string[] => String(markdown(start)).match(/<(p|li)>.*?<\/\1>/gs) ?? []
  const plain =
    type === 'markdown'
      ? decodeHTML(
          paragraphs()
            .join(' ')
            .replace(/<[^>]*>/g, ''),
        )
      : start
  const letters = [...plain.replace(/\s+/g, ' ').trim()]
  if (letters.length <= SUMMARY) return letters.join('')
  return `${letters
    .slice(0, SUMMARY)
    .join('')
    .replace(/\s\S{0,30}$/, '')}…`
}

function presentFields(
  data: Values,
  fields: CollectionField[],
  links: Links,
): { values: Values; details: Detail[] } {
  const [stored, typed] = [fitAll(data, fields), fieldValues(data, fields)]
  const values: Values = {}
  const details: Detail[] = []
  for (const field of fields) {
    const { id, slot, label, type, listed } = field
    const [held, block] = [stored[slot], IS_BLOCK.test(type)]
    const detail: Detail = { id, label, type, listed, block, value: typed[slot], text: '' }
    if (type === 'relation') {
      const found = listOf(held).flatMap((each) => links.get(id)?.get(String(each)) ?? [])
      detail.value = field.many ? found : (found[0] ?? null)
      detail.text = found.map(({ name }) => name).join(', ')
    } else if (type === 'group') {
      const rows = (listOf(held) as Values[]).map((row) => presentFields(row, field.fields, links))
      const cells = rows.filter((row) => row.details.length > 0)
      detail.value = rows.map((row) => row.values)
      detail.rows = cells.map((row) =>
        Object.fromEntries(row.details.map((each) => [each.id, each])),
      )
      detail.columns = field.fields
        .filter((column) => detail.rows!.some((row) => row[column.id]))
        .map((column) => ({
          id: column.id,
          label: column.label,
          block: IS_BLOCK.test(column.type),
        }))
      detail.text = textsOf(held, field).join('\n')
    } else {
      detail.text = textOf(held, field)
      if (type === 'select') detail.value = detail.text
      if (type === 'multiselect') detail.value = textsOf(held, field)
    }
    values[id] = detail.value
    if (detail.text.trim()) details.push(detail)
  }
  return { values, details }
}

/** One query for each relation, however many entries there are. */
export async function presentEntries(
  definition: Definition,
  entries: Entry[],
): Promise<ShownEntry[]> {
  const { fields } = definition
  const links: Links = new Map()
  for (const field of fields.filter(({ type }) => type === 'relation')) {
    const ids = new Set(entries.flatMap(({ data }) => listOf(data[field.slot]).map(String)))
    links.set(field.id, await linksTo(targetOf(definition, field), [...ids]))
  }
  const cover = fields.find(({ type }) => type === 'image')
  return entries.map((entry) => {
    const { id, title, slug, publishedAt, updatedAt } = entry
    const { values, details } = presentFields(entry.data, fields, links)
    const writing = details.find(({ type }) => IS_WRITING.test(type))
    return {
      id,
      title,
      slug,
      url: entryAddress(definition, entry),
      publishedAt: publishedAt ?? null,
      updatedAt,
      image: cover ? String(values[cover.id]) : '',
      summary: writing ? summaryOf(writing.text, writing.type) : '',
      fields: values,
      details: details.filter((detail) => detail.id !== cover?.id),
    }
  })
}
