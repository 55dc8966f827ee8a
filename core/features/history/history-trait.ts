import { modelOf } from '../../database/entity-model.ts'
import { isEntity } from '../../database/entity-state.ts'
import { OWN_WRITES, transaction } from '../../database/transaction.ts'
import { changedFields } from '../../fields/differences/comparable.ts'
import { FluteError } from '../../kernel/errors.ts'
import { pick } from '../../kernel/plain-data.ts'
import { resources } from '../records/resources.ts'
import type { RecordAtHand, RecordTrait } from '../records/traits.ts'
import { keepable } from './content.ts'
import { presentStateOf, USUAL_VERSIONS, versionLimitOf, Versions } from './versions.ts'

type Values = Record<string, unknown>

const VERSION_RANGE = { least: 2, most: 1000 }

const idOf = ({ resource, record }: Omit<RecordAtHand, 'asUser'>): unknown =>
  record[modelOf(resource.entity).key]

/** `history`: a version for each save. */
export const HISTORY_TRAIT: RecordTrait = {
  define(resource) {
    const [limit, { least, most }] = [versionLimitOf(resource), VERSION_RANGE]
    if (Number.isInteger(limit) && limit >= least && limit <= most) return resource
    throw new FluteError(
      'E_RESOURCE',
      `The history of "${resource.name}" must keep from ${least} to ${most} versions.`,
      { hint: `Write history: { versions: 500 }, or history: true for ${USUAL_VERSIONS}.` },
    )
  },

  async saved(save) {
    const { resource, record, before } = save
    if (!resource.history) return
    const versions = new Versions(resource, idOf(save))
    const present = await presentStateOf(resource, record)
    if (!before) {
      // Code may have deleted a record that had this id, behind the record layer's back.
      await versions.forget()
      return versions.add('created', present, [])
    }
    const earlier = { schema: save.fields, values: keepable(save.fields, before) }
    await versions.catchUp(earlier)
    const changed = changedFields(present.schema, earlier.values, present.values)
    if (changed.length > 0) await versions.add('saved', present, changed)
  },

  async drafted(draft) {
    const { resource, record, changes } = draft
    if (!resource.history) return
    const present = await presentStateOf(resource, record)
    await new Versions(resource, idOf(draft)).addBeside('draft', present, changes)
  },

  async deleting(deletion) {
    const { resource, record, forGood } = deletion
    if (!resource.history) return
    const id = idOf(deletion)
    if (forGood) await new Versions(resource, id, !isEntity(record)).forget()
    else await new Versions(resource, id).moveTo(id, true)
  },

  async restored(restoration) {
    const { resource, formerId } = restoration
    if (!resource.history) return
    await new Versions(resource, idOf(restoration)).forget()
    await new Versions(resource, formerId, true).moveTo(idOf(restoration), false)
  },
}

/** Keeps the side of a conflict that was not chosen, if the form is that of a record with a history. */
export async function keepLosingSide(
  hook: string,
  subject: unknown,
  inputs: Values,
): Promise<void> {
  const resource = resources().get(hook.replace(/\.form$/, ''))
  if (!resource?.history || !isEntity(subject)) return
  const record = subject as Values
  await transaction(async () => {
    const present = await presentStateOf(resource, record)
    const given = pick(inputs, Object.keys(present.schema))
    await new Versions(resource, idOf({ resource, record })).addBeside('declined', present, given)
  }, OWN_WRITES)
}
