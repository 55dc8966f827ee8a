import { Routes } from '../../http/routing/routes.ts'
import { Boundary, withGuarded } from '../../kernel/boundary/boundary.ts'
import type { Container } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { Names } from '../../kernel/names/names.ts'
import { strayOption } from '../../kernel/nearest.ts'
import type { Feature } from '../feature.ts'
import { SITEMAP_OPTIONS } from '../records/outside-options.ts'
import type { Resource } from '../records/resource.ts'
import { Resources } from '../records/resources.ts'
import { addTrait } from '../records/traits.ts'
import { isOwnEvent } from './entries.ts'
import { GENERAL, servePart, serveSitemap } from './sitemap.ts'
import { entriesOf, PAGES_SOURCE } from './sources.ts'

const SHARED = { methods: ['GET'], action: 'sitemap', cache: true }
const SITEMAP = { ...SHARED, path: '/sitemap.xml', name: 'blog.sitemap', handler: serveSitemap }

function define(resource: Resource, owner: string): Resource {
  const { name, sitemap, url } = resource
  if (sitemap && !url)
    throw new FluteError('E_RESOURCE', `The resource "${name}" has "sitemap", but no url().`, {
      hint: "Say where a record is seen, as in url: ({ slug }) => route('shop.show', { slug }).",
    })
  if (!sitemap || sitemap === true) return resource
  const stray = strayOption(sitemap, SITEMAP_OPTIONS, `The sitemap of "${name}"`)
  if (stray) throw stray
  const guarded = withGuarded(sitemap, ['where', 'also'], (callback, part) =>
    new Boundary(`sitemap.${part}()`, owner, `in the resource "${name}"`).waiting(callback),
  )
  return { ...resource, sitemap: guarded }
}

function addRoutes(container: Container): void {
  const routes = container.get(Routes)
  // A route that takes any path, as `/{slug}` does, is no sitemap.
  const own = routes
    .matching(SITEMAP.path)
    .find(({ route }) => route.methods.includes('GET') && route.path.text.includes('sitemap'))
  if (own) {
    const what = `the route GET ${SITEMAP.path}`
    container.get(Names).yielded.push({ what, from: 'flute', to: own.route.owner })
    return routes.addUnlessTaken(SITEMAP)
  }
  routes.add({ ...SITEMAP, name: routes.has(SITEMAP.name) ? undefined : SITEMAP.name }, 'flute')

  const listed = [...container.get(Resources).all.values()].filter(({ sitemap }) => sitemap)
  const names = [GENERAL, PAGES_SOURCE.name, ...listed.map(({ name }) => name)]
  const anyName = names.map((name) => name.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')).join('|')
  // A sitemap may list only what is in its own folder or below, so the parts stand at the root too.
  const where = { part: `(${anyName})-[1-9]\\d{0,4}` }
  routes.add({ ...SHARED, path: '/sitemap-{part}.xml', where, handler: servePart }, 'flute')
}

/** `/sitemap.xml`: admins' pages, and the published records of resources that have `sitemap`. */
export const SITEMAP_FEATURE: Feature = {
  register(add) {
    addTrait(add, { define })
    add.listen('sitemap.building', async (event) => {
      if (isOwnEvent(event)) return
      for (const entry of await entriesOf(PAGES_SOURCE)) event.entries.push(entry)
    })
  },
  finish: (_, container) => addRoutes(container),
}
