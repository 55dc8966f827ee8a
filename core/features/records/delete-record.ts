import { modelOf } from '../../database/entity-model.ts'
import { EntityManager } from '../../database/orm.ts'
import { breaksForeignKey } from '../../database/violations.ts'
import { Addresses } from '../../http/addresses/addresses.ts'
import { HttpError } from '../../http/http-error.ts'
import { ValidationError } from '../../http/validation/validate.ts'
import { __ } from '../../i18n/translator.ts'
import { inject } from '../../kernel/container.ts'
import { addressKindOf, forgetAddresses, ownPathOf, pathsOf } from './addresses/record-addresses.ts'
import { findRecord, listedRelations } from './find-record.ts'
import { maySee } from './owners/rights.ts'
import { logDeletion } from './record-activity.ts'
import { recordPhrase } from './record-phrases.ts'
import { type RecordAtHand, tellTraits } from './traits.ts'
import { moveToTrash } from './trash/move-to-trash.ts'
import { RecordUses } from './uses.ts'

type Values = Record<string, unknown>

async function replacementFor(
  { resource, record, asUser }: RecordAtHand,
  id?: string | number,
): Promise<Values | undefined> {
  if (id === undefined || id === '') return undefined
  const { key } = modelOf(resource.entity)
  const other = await findRecord(resource, id)
  if (!other || (asUser && !maySee(resource, other)))
    throw new HttpError(409, __('flute-references.no_replacement'))
  if (other[key] === record[key]) throw new HttpError(409, __('flute-references.same_replacement'))
  await inject(EntityManager).populate(other, listedRelations(resource) as never)
  return other
}

/**
 * Deletes a record, or moves it to the trash. Call it in a transaction.
 * @param replacementId Of the record that takes its place wherever it is used, and its addresses lead there.
 */
export async function deleteRecord(
  atHand: RecordAtHand,
  nameOf: () => string,
  replacementId?: string | number,
): Promise<void> {
  const { resource, record } = atHand
  const { key } = modelOf(resource.entity)
  const id = record[key] as string | number
  const replacement = await replacementFor(atHand, replacementId)
  const path = ownPathOf(resource, record)
  const kind = addressKindOf(resource)
  const redirected = replacement && kind ? await pathsOf(resource, [record]) : []
  if (replacement) await inject(RecordUses).replace(atHand, replacement)

  const remove = async (): Promise<void> => {
    await logDeletion(resource, nameOf)
    await tellTraits('deleting', { ...atHand, forGood: !resource.trash })
    await (resource.remove ? resource.remove(record) : inject(EntityManager).remove(record))
    await forgetAddresses(resource, id, path)
  }
  await (resource.trash ? moveToTrash(resource, record, nameOf(), remove) : remove())
  for (const each of redirected)
    await inject(Addresses).former.keep(each, kind!, replacement![key] as string | number)
}

/** A 409 with the reason, if that is what the error of a deletion's transaction means. */
export function asRefusedDeletion(error: unknown): unknown {
  if (error instanceof ValidationError) return new HttpError(409, error.message)
  return breaksForeignKey(error) ? new HttpError(409, recordPhrase('in_use')) : error
}
