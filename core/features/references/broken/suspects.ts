import { modelOf } from '../../../database/entity-model.ts'
import { defineEntity } from '../../../database/orm.ts'
import { rep } from '../../../database/repositories.ts'
import type { Resource } from '../../records/resource.ts'
import type { RecordSave } from '../../records/traits.ts'
import { lookInto } from '../find-uses.ts'
import { referencesIn } from '../walk-values.ts'
import { DeadEnds } from './dead-ends.ts'

type Values = Record<string, unknown>

/** A record that had a broken reference when it was last looked at. It is read again before it is shown. */
export const Suspect = defineEntity({
  name: 'FluteSuspect',
  tableName: 'flute_suspects',
  properties: (p) => ({ id: p.integer().primary(), resource: p.string(), record: p.string() }),
})

/** The dashboard reads all records of a resource that has no more than this, and of a larger one the suspects. */
const FEW = 300

export async function isLarge({ entity, scope }: Resource): Promise<boolean> {
  const options = { fields: [modelOf(entity).key], offset: FEW, limit: 1, disableIdentityMap: true }
  return (await rep(entity).find({ ...scope } as never, options as never)).length > 0
}

export async function suspect({ name: resource }: Resource, id: unknown): Promise<void> {
  const record = String(id)
  if (!(await rep(Suspect).count({ resource, record })))
    await rep(Suspect).insert({ resource, record })
}

/** Costs a save nothing unless what it changes points at something. */
export async function checkSave({ resource, record, fields, changes }: RecordSave): Promise<void> {
  const { key, properties } = modelOf(resource.entity)
  const isHeldByDatabase = (name: string): boolean =>
    Boolean(properties.get(name)?.relation) && fields[name]?.type !== 'group'
  const values: Values = Object.fromEntries(
    Object.entries(changes).filter(([name]) => !isHeldByDatabase(name)),
  )
  const references = referencesIn({ schema: fields, values }, false)
  if (references.length === 0) return
  await lookInto(resource.name, async () => {
    const ends = new DeadEnds()
    await ends.learn(references)
    if (ends.among(references).length > 0) await suspect(resource, record[key])
  })
}
