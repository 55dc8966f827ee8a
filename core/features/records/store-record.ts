import { modelOf } from '../../database/entity-model.ts'
import { EntityManager } from '../../database/orm.ts'
import { rep } from '../../database/repositories.ts'
import { explainingDuplicates } from '../../database/violations.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { ValidationError } from '../../http/validation/validate.ts'
import { __ } from '../../i18n/translator.ts'
import { inject } from '../../kernel/container.ts'
import { recordPhrase } from './record-phrases.ts'
import { writeProperties } from './record-values.ts'
import type { Resource } from './resource.ts'

type Values = Record<string, unknown>

/** Puts checked values on a record, or on a new one, and saves it. Call it in a transaction. */
export async function storeRecord(
  resource: Resource,
  fields: FieldSchema,
  changes: Values,
  existing: Values | undefined,
  preparing: (record: Values) => Promise<void>,
): Promise<Values> {
  const em = inject(EntityManager)
  if (resource.save) {
    const saved = await resource.save(changes, existing)
    // A new record gets its id.
    await em.flush()
    return saved
  }
  const record = existing ?? em.create(resource.entity, { ...resource.scope }, { persist: false })
  const assertUnique = (): Promise<void> => refuseTakenValues(resource, fields, record, existing)
  writeProperties(modelOf(resource.entity), fields, record, changes)
  // A `prepare` that flushes meets a taken value before it has been looked for.
  await explainingDuplicates(async () => {
    await preparing(record)
    await resource.prepare?.(record, changes)
  }, assertUnique)
  await assertUnique()
  await em.persist(record).flush()
  return record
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
