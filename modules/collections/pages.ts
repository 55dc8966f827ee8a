import {
  __,
  HttpError,
  Paginator,
  records,
  rep,
  type Reply,
  request,
  router,
  view,
} from 'flute-cms'
import { type Definition, resourceName } from './definitions/definition.ts'
import { Entry } from './entities/entry.ts'
import { presentCollection, presentEntries } from './entries/present.ts'
import { answersOf, findEntries, upcomingField } from './entries/query.ts'

/** The filters that a visitor gets, each with what has been chosen. Anything else in the address is passed over. */
function filtersOf(definition: Definition): { id: string; name: string; value: string }[] {
  const upcoming = upcomingField(definition, definition.order)
  return definition.fields.flatMap((field) => {
    const answers = answersOf(field)
    if (!(field.filterable || field === upcoming) || answers.length === 0) return []
    const name = /^(page|lang)$/.test(field.id) ? `${field.id}-is` : field.id
    const asked = request().get(name, '')
    const usual = field === upcoming ? 'future' : ''
    return {
      id: field.id,
      name,
      label: field.label,
      choices: usual ? answers : [['', __('collections.filter.any')], ...answers],
      value: answers.some(([answer]) => answer === asked) ? asked : usual,
    }
  })
}

async function list(definition: Definition): Promise<Reply> {
  const { order, perPage, look } = definition
  const filters = filtersOf(definition)
  const wanted = Object.fromEntries(filters.map(({ id, value }) => [id, value]))
  const asked = { order, perPage, wanted, page: request().get('page') }
  const { items, page, lastPage, total } = await findEntries(definition, asked)
  if (page > lastPage) throw new HttpError(404)
  return view('collections::pages.list', {
    collection: presentCollection(definition),
    entries: new Paginator(await presentEntries(definition, items), page, perPage, total),
    filters,
    look,
  })
}

async function show(definition: Definition, slug: string): Promise<Reply> {
  const entries = records<Entry>(resourceName(definition))
  const found = await rep(Entry).findOne({ collection: definition.id, slug })
  if (!found || !entries.maySee(found)) throw new HttpError(404)
  const [entry] = await presentEntries(definition, [found])
  return view('collections::pages.show', {
    collection: presentCollection(definition),
    entry,
    state: entries.stateOf(found),
  })
}

/** Gives a collection its list, and a page for each entry. */
export function addPages(definition: Definition): void {
  const [name, { address }] = [resourceName(definition), definition]
  router()
    .get(address, () => list(definition))
    .name(`${name}.list`)
    .middleware('web')
    .cache()
  router()
    .get(`${address}/{slug}`, ({ slug }: { slug: string }) => show(definition, slug))
    .name(`${name}.show`)
    .data({ label: 'collections.every_entry' })
    .middleware('web')
    .cache()
}
