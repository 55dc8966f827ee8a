import { type RecordList, recordList, type RecordQuery, request, route, session } from 'flute-cms'
import { managedRecords } from '../managed-records.ts'

/** What a list's address holds. Each filter is `name:value`, or `name.from:value` for a part of one. */
export interface ListState {
  search: string
  filter: string[]
  sort: string
}

export function managedList(name: string): RecordList {
  return recordList(managedRecords(name).resource, { asUser: true })
}

export function filterPairs(filter: string[]): [key: string, value: string][] {
  return filter.map((each) => {
    const [key = '', ...value] = each.split(':')
    return [key, value.join(':')]
  })
}

export function queryOf({ search, filter, sort }: ListState): RecordQuery {
  const filters = new Map<string, unknown>()
  for (const [key, value] of filterPairs(filter)) {
    const [name = '', part] = key.split('.')
    const others = filters.get(name)
    filters.set(name, part ? { ...(typeof others === 'object' && others), [part]: value } : value)
  }
  return { search, sort, filters: Object.fromEntries(filters) }
}

export function askedState(): ListState {
  const asked = request()
  const filter = [asked.get('filter') ?? []].flat().map(String)
  return { search: asked.get('q', ''), filter, sort: asked.get('sort', '') }
}

/** With its question mark, or empty. */
export function queryString({ search, filter, sort }: ListState, page = 1): string {
  const pairs = [
    ['q', search],
    ...filter.map((each) => ['filter[]', each]),
    ['sort', sort],
    ['page', page > 1 ? String(page) : ''],
  ]
  return String(
    new URLSearchParams(pairs.filter(([, value]) => value) as [string, string][]),
  ).replace(/^./, '?$&')
}

const LONGEST_KEPT = 2000

/** Notes where the admin is in a list, for the links that lead back to it. */
export function keepPlace(name: string, query: string): void {
  const kept = query.length > LONGEST_KEPT ? '' : query
  if (session().get(`admin.list ${name}`, '') !== kept)
    session().set(`admin.list ${name}`, kept || undefined)
}

/** The address of a resource's list, with the search, filters, order and page that it last had. */
export const listAddress = (name: string): string =>
  route(`${name}.index`) + session().get(`admin.list ${name}`, '')
