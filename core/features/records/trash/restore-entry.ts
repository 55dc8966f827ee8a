import { modelOf, tableOf } from '../../../database/entity-model.ts'
import { EntityManager } from '../../../database/orm.ts'
import { rep } from '../../../database/repositories.ts'
import { HttpError } from '../../../http/http-error.ts'
import { __ } from '../../../i18n/translator.ts'
import { inject } from '../../../kernel/container.ts'
import { isOutage } from '../../../kernel/faults.ts'
import { logs } from '../../../kernel/logs.ts'
import { pagePathOf } from '../addresses/record-addresses.ts'
import { listedRelations } from '../find-record.ts'
import type { Resource } from '../resource.ts'
import type { ColumnFacts, Say } from './fit-row.ts'
import { isOfPage, leaveOffAgain, reclaimPage, yieldHome } from './page-pieces.ts'
import { Reinsertion } from './reinsertion.ts'
import { Tables } from './tables.ts'
import { piecesOf, type Row, TrashRow } from './trash-rows.ts'

const FREE_TEXT = /^(text|textarea|slug|email|url)$/

function factsOf({ entity, fields, scope = {} }: Resource): ColumnFacts {
  const schema = typeof fields === 'function' ? fields() : fields
  return new Map(
    [...tableOf(entity).columns].map(([name, column]) => {
      const field = schema[name]
      const isFixed = name in scope || (field !== undefined && !FREE_TEXT.test(field.type))
      return [column, { label: field ? __(field.label) : name, isFixed }]
    }),
  )
}

/** Turns a refusal by the database, as of a value whose column has another type by now, into a reason. */
function refuse(error: unknown): never {
  if (error instanceof HttpError || isOutage(error)) throw error
  logs('flute').error('A record cannot be restored from the trash.', { error })
  throw new HttpError(409, __('flute-trash.does_not_fit'))
}

/** Puts back what an entry holds, and deletes the entry. Call it in a transaction. */
export async function restoreEntry(
  resource: Resource,
  entry: { id: number; record: string },
): Promise<{ record: Row; notes: string[] }> {
  const notes = new Set<string>()
  const say: Say = (phrase, values) => void notes.add(__(`flute-trash.${phrase}`, values))
  const { key } = modelOf(resource.entity)
  const { table, columns } = tableOf(resource.entity)
  const pieces = await piecesOf(entry.id)
  await rep(TrashRow).nativeDelete({ id: entry.id })

  const [own, ...others] = pieces.filter((piece) => 'row' in piece)
  const tables = await Tables.open()
  const reinsertion = new Reinsertion(tables, factsOf(resource), say)
  const rows = [{ table, row: own!.row }, ...others.filter((row) => !isOfPage(row))]
  const stored = await reinsertion.putRows(rows, rows[0]).catch(refuse)
  await reinsertion.putLinks(pieces.filter((piece) => 'key' in piece)).catch(refuse)
  const id = stored![columns.get(key)!]
  if (String(id) !== entry.record) say('new_id', { from: entry.record, to: id })
  const record: Row = await rep(resource.entity).findOneOrFail({ [key]: id } as never, {
    refresh: true,
    populate: listedRelations(resource) as never,
  })

  const ofPage = await reclaimPage(resource, record, String(id), others.filter(isOfPage))
  await new Reinsertion(tables, new Map(), say).putRows(ofPage)
  await yieldHome(resource, record, say)
  await inject(EntityManager).flush()
  const path = pagePathOf(resource, record)
  if (path)
    await leaveOffAgain(
      path,
      pieces.filter((piece) => 'placement' in piece),
    )
  return { record, notes: [...notes] }
}
