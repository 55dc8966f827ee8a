import { modelOf } from '../../database/entity-model.ts'
import type { FilterQuery } from '../../database/orm.ts'
import { containing, keyAmong } from '../../database/searching/search.ts'
import { inject } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import type { Resource } from '../records/resource.ts'
import { SearchIndex } from './index/search-index.ts'
import { ENTRIES, TEXTS } from './index/tables.ts'
import { ResourceSource } from './sources/resource-source.ts'
import { MOST_PHRASES, parseQuery, QUOTES } from './text/query.ts'

type Condition = FilterQuery<Record<string, unknown>>

function sourceOf({ name }: Resource): ResourceSource {
  const source = inject(SearchIndex).sources.find((each) => each.name === name)
  if (source instanceof ResourceSource) return source
  throw new FluteError('E_SEARCH', `The resource "${name}" is not searchable.`, {
    hint: 'Give it searchable: true.',
  })
}

/** The records, in any state, whose searched fields have each word or phrase, even inside a longer word. */
export async function matching(resource: Resource, text: string): Promise<Condition> {
  if (!text.trim()) return {}
  const [source, phrases] = [sourceOf(resource), parseQuery(text)]
  const { entity, name } = resource
  const { key, properties } = modelOf(entity)
  const columns = source.searched().filter((field) => {
    const property = properties.get(field)
    return property?.scalar && property.type === 'string'
  })
  const asWritten = (): Condition =>
    columns.length > 0 ? containing(entity, columns, text) : { [key]: { $in: [] } }
  // The index has no signs, such as % or an emoji.
  if (phrases.length === 0) return asWritten()

  const isCurrent = await inject(SearchIndex).catchUp()
  const indexed = keyAmong(
    entity,
    `select e.${properties.get(key)!.type === 'number' ? 'record_number' : 'record'}
     from ${ENTRIES} e join ${TEXTS} t on t.id = e.id
     where e.source = ? ${phrases.map(() => 'and t.words like ?').join(' ')}`,
    [name, ...phrases.map(({ words }) => `%${words.join(' ')}%`)],
  )
  return isCurrent ? indexed : { $or: [indexed, asWritten()] }
}

/** The same for the panel's list, which also goes on searching what its `search` names. */
export async function matchingInPanel(resource: Resource, text: string): Promise<Condition> {
  const { entity, search = [] } = resource
  if (typeof search === 'function') return { $or: [await matching(resource, text), search(text)] }
  const searched = sourceOf(resource).searched()
  const others = search.filter((field) => !searched.includes(field))
  if (others.length === 0 || QUOTES.test(text)) return matching(resource, text)
  // One word may be in an indexed field, and the next in another.
  const eachWord: Condition[] = []
  for (const word of text.trim().split(/\s+/).slice(0, MOST_PHRASES))
    eachWord.push({ $or: [await matching(resource, word), containing(entity, others, word)] })
  return { $and: eachWord }
}
