import { modelOf } from '../../../database/entity-model.ts'
import { rep } from '../../../database/repositories.ts'
import type { FieldSchema } from '../../../fields/fields.ts'
import { Addresses } from '../../../http/addresses/addresses.ts'
import { inject } from '../../../kernel/container.ts'
import { can } from '../../auth/auth.ts'
import { maySee } from '../owners/rights.ts'
import { isPublic } from '../publishing/is-public.ts'
import type { Resource } from '../resource.ts'
import type { RecordAtHand, RecordTrait } from '../traits.ts'
import { FollowingSlug } from './following-slug.ts'
import { FOLLOWING, slugFieldsOf } from './record-slugs.ts'

const rowsOf = ({ resource, record }: RecordAtHand): { resource: string; record: string } => ({
  resource: resource.name,
  record: String(record[modelOf(resource.entity).key]),
})

/** Fields that are a function may need a request, so it is asked only of an entity that seems to have a slug. */
function fieldsAtBoot({ fields, entity }: Resource): FieldSchema {
  if (typeof fields !== 'function') return fields
  if (![...modelOf(entity).properties.keys()].some((name) => /slug/i.test(name))) return {}
  try {
    return fields()
  } catch {
    return {}
  }
}

export function slugTrait(): RecordTrait {
  const owners = new Map<string, string>()
  return {
    define(resource, owner) {
      owners.set(resource.name, owner)
      const isUnsaid = resource.url && resource.formerAddresses === undefined
      if (!isUnsaid || slugFieldsOf(fieldsAtBoot(resource)).length === 0) return resource
      return {
        ...resource,
        formerAddresses: (record) =>
          resource.publishing
            ? maySee(resource, record)
            : isPublic(resource, record) || can(resource.permission),
      }
    },

    async saved(save) {
      const { resource, record, changes, before } = save
      const following = FOLLOWING.get(changes)
      if (!following) return
      const rows = rowsOf(save)
      const wasUnseen = (await rep(FollowingSlug).nativeDelete(rows)) > 0
      // Nobody has a link to an address that visitors never saw, and another record may want it.
      if (before && wasUnseen && following.some((field) => changes[field] !== undefined))
        await inject(Addresses).former.forgetRecord(rows.resource, rows.record)
      if (isPublic(resource, record)) return
      for (const field of following) {
        const slug = String(changes[field] ?? before?.[field])
        await rep(FollowingSlug).insert({ ...rows, field, slug, owner: owners.get(resource.name)! })
      }
    },

    async deleting(deletion) {
      const mayHaveSlug = ({ fields }: Resource): boolean =>
        typeof fields === 'function' || slugFieldsOf(fields).length > 0
      if (deletion.forGood && mayHaveSlug(deletion.resource))
        await rep(FollowingSlug).nativeDelete(rowsOf(deletion))
    },
  }
}
