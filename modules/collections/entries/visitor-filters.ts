import { __, locale, request } from 'flute-cms'
import {
  type CollectionField,
  type Definition,
  LIMITS,
  targetOf,
} from '../definitions/definition.ts'
import { answersOf, upcomingField } from './query.ts'
import { linksTo } from './related.ts'
import type { Values } from './values.ts'

// The filters above a collection's list. What the address has that none of them takes is passed over.

/** `1,500` is not one, since it can be read in two ways. */
const BOUND = String.raw`-?\d[\d\s]{0,14}([.,]\d{1,2})?`
const PART_OF_A_TEXT = String.raw`\P{Cc}{1,100}`

export interface VisitorFilter {
  id: string
  /** In the address. */
  name: string
  label: string
  value: string
  /** Without them it is typed, and has to match `pattern`. */
  choices?: string[][]
  pattern?: string
  /** Which end of a range of numbers it is. */
  end?: 'from' | 'to'
}

async function choicesOf(definition: Definition, field: CollectionField): Promise<string[][]> {
  if (field.type !== 'relation') return answersOf(field)
  const links = await linksTo(targetOf(definition, field), LIMITS.options + 1)
  if (links.size > LIMITS.options) return []
  return [...links.values()]
    .sort((a, b) => a.name.localeCompare(b.name, locale()))
    .map(({ id, name }) => [id, name])
}

function typed(name: string, pattern: string): Pick<VisitorFilter, 'name' | 'pattern' | 'value'> {
  const asked = String(request().get(name, '')).trim()
  return { name, pattern, value: new RegExp(`^${pattern}$`, 'u').test(asked) ? asked : '' }
}

async function filtersFor(
  definition: Definition,
  field: CollectionField,
): Promise<VisitorFilter[]> {
  const { id, label, type } = field
  const isUpcoming = field === upcomingField(definition, definition.order)
  if (!field.filterable && !isUpcoming) return []
  const name = /^(page|lang)$/.test(id) ? `${id}-is` : id
  if (type === 'text') return [{ id, label, ...typed(name, PART_OF_A_TEXT) }]
  if (type === 'number')
    return (['from', 'to'] as const).map((end) => ({
      id,
      end,
      label: __(`collections.filter.${end}`, { field: label }),
      ...typed(`${id}-${end}`, BOUND),
    }))

  const answers = await choicesOf(definition, field)
  if (answers.length === 0) return []
  const [asked, usual] = [request().get(name, ''), isUpcoming ? 'future' : '']
  const choices = usual ? answers : [['', __('collections.filter.any')], ...answers]
  const value = answers.some(([answer]) => answer === asked) ? asked : usual
  return [{ id, name, label, choices, value }]
}

/** Each has what the visitor has chosen. */
export async function visitorFilters(definition: Definition): Promise<VisitorFilter[]> {
  const filters: VisitorFilter[] = []
  for (const field of definition.fields) filters.push(...(await filtersFor(definition, field)))
  return filters
}

/** What they ask for, as `findEntries()` takes it. */
export function wantedBy(filters: VisitorFilter[]): Values {
  const numberOf = (text: string): number => Number(text.replace(/\s/g, '').replace(',', '.'))
  const wanted: Values = {}
  for (const { id, end, value } of filters.filter((each) => each.value))
    wanted[id] = end ? { ...(wanted[id] as object), [end]: numberOf(value) } : value
  return wanted
}
