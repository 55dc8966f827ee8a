import { __, activity, emit, moveAddresses, rep, Role } from 'flute-cms'
import { Collection } from '../entities/collection.ts'
import { Entry } from '../entities/entry.ts'
import { convertEntries, widgetsShowing } from './conversion.ts'
import { type DefinitionInput, resourceName, salvage, targetOf } from './definition.ts'
import { planDefinition } from './plan.ts'

/** Saves checked input. Call it in a transaction, and have the site rebuilt after that. */
export async function storeDefinition(
  input: DefinitionInput,
  existing?: Collection,
  wantedKey?: string,
): Promise<Collection> {
  const before = existing && salvage(existing)
  const after = await planDefinition(input, before, wantedKey)
  const { id: _, key, name, address, revision, ...settings } = after
  if (before) await convertEntries(before, after)
  if (before?.address && before.address !== address)
    await moveAddresses(resourceName(after), before.address, address)
  await activity().add(() => __(`collections.log.${before ? 'changed' : 'created'}`, { name }))
  const values = { key, name, address, revision, settings }
  return existing ? Object.assign(existing, values) : rep(Collection).create(values)
}

/** Sentences on what goes with a collection. */
export async function whatGoesWith(row: Collection): Promise<string[]> {
  const definition = salvage(row)
  const name = resourceName(definition)
  const entries = await rep(Entry).count({ collection: row.id })
  const widgets = (await widgetsShowing(definition)).length
  const pointing = (await rep(Collection).find({ id: { $ne: row.id } }))
    .map(salvage)
    .flatMap((other) =>
      other.fields
        .filter((field) => targetOf(other, field) === name)
        .map(({ label }) => __('collections.goes.relation', { field: label, name: other.name })),
    )
  return [
    entries > 0 ? __('collections.goes.entries', { count: entries }) : __('collections.goes.rest'),
    ...(definition.hasPages ? [__('collections.goes.pages', { address: row.address })] : []),
    ...(widgets > 0 ? [__('collections.goes.widgets', { count: widgets })] : []),
    ...pointing,
  ]
}

/** Leaves nothing for a later collection of the same name to inherit. Call it in a transaction. */
export async function removeCollection(row: Collection): Promise<void> {
  const name = resourceName(row)
  if (row.address) await moveAddresses(name, row.address)
  await rep(Entry).nativeDelete({ collection: row.id })
  await emit('resource.removed', { resource: name })
  for (const role of await rep(Role).findAll())
    role.permissions = role.permissions.filter((each) => !each.startsWith(`${name}.`))
  rep(Collection).getEntityManager().remove(row)
}
