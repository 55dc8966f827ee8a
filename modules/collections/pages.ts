import { HttpError, Paginator, records, rep, type Reply, request, router, view } from 'flute-cms'
import { type Definition, resourceName } from './definitions/definition.ts'
import { Entry } from './entities/entry.ts'
import { presentCollection, presentEntries } from './entries/present.ts'
import { findEntries } from './entries/query.ts'
import { visitorFilters, wantedBy } from './entries/visitor-filters.ts'

async function list(definition: Definition): Promise<Reply> {
  const { order, perPage, look } = definition
  const filters = await visitorFilters(definition)
  const asked = { order, perPage, wanted: wantedBy(filters), page: request().get('page') }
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
