import { modelOf } from '../../../database/entity-model.ts'
import { EntityManager } from '../../../database/orm.ts'
import { rep } from '../../../database/repositories.ts'
import { Addresses } from '../../../http/addresses/addresses.ts'
import { inject } from '../../../kernel/container.ts'
import { findRecord, listedRelations } from '../find-record.ts'
import type { Resource } from '../resource.ts'
import { resources } from '../resources.ts'
import { linkedPathOf } from './record-addresses.ts'

type Values = Record<string, unknown>

/**
 * The resource whose records have paths like this one, and the record there if there is one. It knows
 * the routes whose one parameter is named after a property, as in `/blog/{slug}`.
 * @param isNamed Whether to load the relations that its name may need.
 * @param among Unless given, the resources that keep former addresses.
 */
export async function recordAt(
  path: string,
  isNamed = true,
  among = (resource: Resource): unknown => resource.formerAddresses,
): Promise<{ resource: Resource; record: Values | null } | undefined> {
  const parameters = inject(Addresses).pageAt(encodeURI(path))?.parameters ?? {}
  const [name, ...more] = Object.keys(parameters)
  if (!name || more.length > 0) return undefined
  for (const resource of resources().values()) {
    if (!among(resource)) continue
    const { key, properties } = modelOf(resource.entity)
    const isText = /^(string|text)$/.test(properties.get(name)?.type ?? '')
    if (!(name === key || isText) || !wouldStandAt(path, resource, parameters)) continue
    const record: Values | null = await (name === key
      ? findRecord(resource, String(parameters[name]))
      : rep(resource.entity).findOne({ ...parameters, ...resource.scope } as never))
    if (record && isNamed)
      await inject(EntityManager).populate(record, listedRelations(resource) as never)
    return { resource, record }
  }
  return undefined
}

function wouldStandAt(path: string, resource: Resource, values: Values): boolean {
  try {
    return linkedPathOf(resource, values) === path
  } catch {
    // Its address is made of more than this parameter, so the route is not its own.
    return false
  }
}
