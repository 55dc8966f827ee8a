import { modelOf } from '../../database/entity-model.ts'
import { EntityManager } from '../../database/orm.ts'
import { reloadCollections } from '../../database/reload.ts'
import { rep } from '../../database/repositories.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { ValidationError } from '../../http/validation/validate.ts'
import { __ } from '../../i18n/translator.ts'
import { inject } from '../../kernel/container.ts'
import { childGroupsOf } from './children/child-fields.ts'
import { writeChildren } from './children/write-children.ts'
import { explainingRefusals } from './refused-writes.ts'
import { recordPhrase } from './record-phrases.ts'
import { writeProperties } from './record-values.ts'
import type { Resource } from './resource.ts'
import { settleSlugs } from './slugs/record-slugs.ts'
import { type RecordSave, tellTraits } from './traits.ts'

type Values = Record<string, unknown>

/** Puts checked values on a record, or on a new one, and saves it. Call it in a transaction. */
export async function storeRecord(
  fields: FieldSchema,
  changes: Values,
  save: Omit<RecordSave, 'record'>,
  existing?: Values,
): Promise<Values> {
  const { resource, before, ...all } = save
  await settleSlugs({ resource, fields, changes, before, record: existing }, all)
  const em = inject(EntityManager)
  const { entity, scope } = resource
  const model = modelOf(entity)
  const stored = await explainingRefusals(entity, fields, changes, async () => {
    if (resource.save) {
      const saved = await resource.save(changes, existing)
      // A new record gets its id.
      await em.flush()
      return saved
    }
    const record = existing ?? em.create(entity, { ...scope }, { persist: false })
    writeProperties(model, fields, record, changes)
    await tellTraits('preparing', { ...save, record })
    await resource.prepare?.(record, changes)
    await refuseTakenValues(resource, fields, record, existing)
    await em.persist(record).flush()
    return record
  })
  await writeChildren(model, fields, stored, changes)
  const rewritten = childGroupsOf(fields).filter(([name]) => name in changes)
  await reloadCollections(
    stored,
    rewritten.map(([name]) => name),
  )
  return stored
}

async function refuseTakenValues(
  { entity }: Resource,
  fields: FieldSchema,
  record: Values,
  existing?: Values,
): Promise<void> {
  const { key, properties } = modelOf(entity)
  for (const [name, { label }] of Object.entries(fields)) {
    if (!properties.get(name)?.unique || record[name] == null) continue
    const holder = await rep(entity).findOne({ [name]: record[name] }, { disableIdentityMap: true })
    if (holder && holder[key] !== existing?.[key])
      throw new ValidationError({ [name]: recordPhrase('taken', { field: __(label) }) })
  }
}
