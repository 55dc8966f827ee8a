import { modelOf } from '../../../database/entity-model.ts'
import { FluteError } from '../../../kernel/errors.ts'
import { didYouMean, strayOption } from '../../../kernel/nearest.ts'
import type { Problem } from '../../../kernel/problem.ts'
import { Boundary } from '../../../kernel/boundary/boundary.ts'
import { SEARCHABLE_OPTIONS } from '../../records/outside-options.ts'
import type { Resource, Searchable } from '../../records/resource.ts'

type When = NonNullable<Searchable['when']>

const isName = (value: unknown): boolean => typeof value === 'string'

/** It reads as the function that it guards, whose text is part of what the index was made by. */
function guardedWhen(when: When, boundary: Boundary): When {
  const guarded: When = (record) => boundary.immediate(when)(record)
  return Object.assign(guarded, { toString: () => String(when) })
}

export function defineSearchable(resource: Resource, owner: string): Resource {
  const { name, searchable, fields: schema } = resource
  if (!searchable) return resource
  const options = searchable === true ? {} : (searchable as Searchable)
  const subject = `"searchable" of the resource "${name}"`
  const stray = strayOption(options, SEARCHABLE_OPTIONS, subject)
  if (stray) throw stray
  const { title = '', fields = [], when } = options
  if (!Array.isArray(fields) || ![title, ...fields].every(isName))
    throw new FluteError('E_RESOURCE', `${subject} must name its fields.`, {
      hint: "Write searchable: { title: 'name', fields: ['description'] }.",
    })
  const secret = [title, ...fields].find(
    (each) => typeof schema !== 'function' && schema[each]?.type === 'password',
  )
  if (secret)
    throw new FluteError('E_RESOURCE', `${subject} names "${secret}", which is a password.`)

  const guarded = when && guardedWhen(when, new Boundary('when()', owner, `in ${subject}`))
  // With `search`, the panel's list has a field to search in.
  return { ...resource, search: resource.search ?? [], searchable: { ...options, when: guarded } }
}

/** Only a warning, since a module that is off may add a field of that name. */
export function searchableWarnings(resource: Resource, added: string[]): Problem[] {
  const { name, entity, searchable, fields: schema } = resource
  if (typeof searchable !== 'object' || typeof schema === 'function') return []
  const known = [...Object.keys(schema), ...modelOf(entity).properties.keys(), ...added]
  return [searchable.title ?? [], searchable.fields ?? []]
    .flat()
    .filter((field) => !known.includes(field))
    .map((field) => ({
      type: 'W_RESOURCE',
      message: `The resource "${name}" is searchable by "${field}", which is none of its fields.`,
      hint: didYouMean(field, known),
    }))
}
