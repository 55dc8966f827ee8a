import type { Key } from '../../../database/searching/places.ts'
import { HttpError } from '../../../http/http-error.ts'
import { __ } from '../../../i18n/translator.ts'
import { can } from '../../auth/auth.ts'
import { hasRight, type RecordRight } from '../owners/rights.ts'
import { mayChangeLive } from '../owners/write-rights.ts'
import { statePropertiesOf } from '../publishing/states.ts'
import type { Records } from '../records.ts'
import type { RowWork } from './advance.ts'
import type { ListAction } from './list-options.ts'

type Values = Record<string, unknown>

/** `right` is what the user must be allowed to do to each record; `edit` unless given. */
export type Action = ListAction<Values> & { right?: RecordRight }

const UNCHANGED = Symbol('unchanged')

function stateActions(records: Records): Record<string, Action> {
  const kept = statePropertiesOf(records.resource)
  if (!kept) return {}
  const setting = (name: string, icon: string, value: unknown): Action => ({
    label: `flute-lists.actions.${name}`,
    icon,
    confirm: true,
    right: 'publish',
    run: (record) =>
      record[kept.status] === value
        ? UNCHANGED
        : records.update(records.idOf(record), { [kept.status]: value }),
  })
  return {
    publish: setting('publish', 'eye', kept.on),
    unpublish: setting('unpublish', 'eye-off', kept.off),
  }
}

async function dependentsOf(records: Records, record: Values): Promise<string[]> {
  const warnings = (await records.resource.deleteWarnings?.(record)) ?? []
  const { kinds } = await records.uses(records.idOf(record))
  if (kinds.length === 0) return warnings
  const uses = kinds.map(({ label, count }) => `${label}: ${count}`).join(', ')
  return [...warnings, __('flute-lists.actions.in_use', { uses })]
}

/** One record's dialog would say what depends on it. Here such records are left, unless the admin says otherwise. */
function deletion(records: Records): Action {
  const { resource } = records
  return {
    label: 'flute-lists.actions.delete',
    icon: 'trash-2',
    confirm: `flute-lists.actions.${resource.trash ? 'to_trash' : 'for_good'}`,
    right: 'delete',
    fields: { evenInUse: { type: 'boolean', label: 'flute-lists.actions.even_in_use' } },
    async run(record, { evenInUse }) {
      const warnings = evenInUse ? [] : await dependentsOf(records, record)
      if (warnings.length > 0) throw new HttpError(409, warnings.join(' '))
      await records.delete(records.idOf(record))
    },
  }
}

/** The actions that the caller may start, by name. */
export function actionsOf(records: Records, asUser: boolean): Map<string, Action> {
  const { actions } = records.resource
  if (!actions) return new Map()
  const own = actions === true ? {} : actions
  const all: Record<string, Action | false> = {
    ...stateActions(records),
    ...own,
    delete: own.delete ?? deletion(records),
  }
  const isAllowed = ({ permission, right = 'edit' }: Action): boolean =>
    !asUser || (records.may(right) && (!permission || can(permission)))
  return new Map(
    Object.entries(all).flatMap(([name, action]) =>
      action && isAllowed(action) ? [[name, action]] : [],
    ),
  )
}

/** @param trusted The same records with no check of rights, to name one that is locked. */
export function actionWork(
  action: Action,
  values: Values,
  trusted: Records,
  asUser: boolean,
): RowWork<Key> {
  return async (row) => {
    row.name = `#${row.data}`
    const record = await trusted.find(row.data)
    if (!record) throw new HttpError(404, __('flute-lists.gone'))
    if (asUser && !hasRight(trusted.resource, 'edit', record)) throw new HttpError(403)
    row.name = trusted.nameOf(record)
    const reason = (asUser && trusted.resource.locked?.(record)) || action.refuses?.(record)
    if (reason) throw new HttpError(403, __(reason))
    if (asUser && !trusted.may(action.right ?? 'edit', record)) throw new HttpError(403)
    // An action works on the record itself, and not on its draft.
    if (asUser && !mayChangeLive(trusted.resource, record))
      throw new HttpError(403, __('flute-publishing.may_not_publish'))
    return (await action.run(record, values)) === UNCHANGED ? 'unchanged' : 'done'
  }
}
