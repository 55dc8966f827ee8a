import type { Reply } from '../../http/replies.ts'
import { joinPaths } from '../../http/routing/route-path.ts'
import type { RouteDeclaration } from '../../http/routing/route.ts'
import { Routes } from '../../http/routing/routes.ts'
import { Boundary, withGuarded } from '../../kernel/boundary/boundary.ts'
import { FluteError } from '../../kernel/errors.ts'
import { didYouMean, strayOption } from '../../kernel/nearest.ts'
import type { Feature } from '../feature.ts'
import { API_OPTIONS } from '../records/outside-options.ts'
import type { Resource } from '../records/resource.ts'
import { addTrait } from '../records/traits.ts'
import { Endpoint } from './endpoint.ts'
import { listReply, showReply } from './reading.ts'
import { createReply, deleteReply, updateReply } from './writing.ts'

function define(resource: Resource, owner: string): Resource {
  const { name, api, fields, publishing, isPublished } = resource
  if (!api) return resource
  const options = api === true ? {} : api
  const stray = strayOption(options, API_OPTIONS, `The API of "${name}"`)
  if (stray) throw stray
  if (isPublished && !publishing && !options.where)
    throw new FluteError('E_RESOURCE', `The API of "${name}" would show records that are not published.`, {
      hint: 'A query cannot ask isPublished(). Give the resource publishing, or its api a where().',
    })
  // Another module may add a field later, so only a near miss is known to be a mistake.
  const own = typeof fields === 'function' ? [] : Object.keys(fields)
  const unnamed = own.filter((field) => !options.fields?.includes(field))
  for (const field of options.fields?.filter((each) => !own.includes(each)) ?? []) {
    const hint = didYouMean(field, unnamed)
    if (hint) throw new FluteError('E_RESOURCE', `The API of "${name}" names "${field}", which is none of its fields.`, { hint })
  }
  const boundary = new Boundary('api.where()', owner, `in the resource "${name}"`)
  return { ...resource, api: withGuarded(options, ['where'], (where) => boundary.waiting(where)) }
}

function routesOf(endpoint: Endpoint): RouteDeclaration[] {
  const { resource, options, path } = endpoint
  const route = (
    name: string,
    methods: string[],
    step: string,
    reply: (endpoint: Endpoint, id: string) => Promise<Reply>,
  ): RouteDeclaration => ({
    methods,
    path: joinPaths(path, step),
    name: `${resource.name}.api.${name}`,
    middleware: ['api', ...(options.middleware ?? [])],
    action: `API of ${resource.name}`,
    cache: methods.includes('GET'),
    handler: ({ id }: { id: string }) => reply(endpoint, id),
  })
  const reading = [route('index', ['GET'], '', listReply), route('show', ['GET'], '{id}', showReply)]
  if (options.readOnly) return reading
  return [
    ...reading,
    route('create', ['POST'], '', createReply),
    route('update', ['PUT', 'PATCH'], '{id}', updateReply),
    route('delete', ['DELETE'], '{id}', deleteReply),
  ]
}

/** The JSON API of resources that have `api`. */
export const API_FEATURE: Feature = {
  register(add, container) {
    addTrait(add, {
      define,
      added(resource, owner) {
        if (!resource.api) return
        for (const route of routesOf(new Endpoint(resource))) container.get(Routes).add(route, owner)
      },
    })
  },
}
