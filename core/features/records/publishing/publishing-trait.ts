import { component } from '../../../components/elements.ts'
import { modelOf } from '../../../database/entity-model.ts'
import type { FieldSchema } from '../../../fields/fields.ts'
import { __ } from '../../../i18n/translator.ts'
import { strayOption } from '../../../kernel/nearest.ts'
import type { Column, Resource } from '../resource.ts'
import type { RecordTrait } from '../traits.ts'
import { missingProperty } from './missing-property.ts'
import { stateOf, type StateProperties, statePropertiesOf } from './states.ts'

const TONES = { draft: 'plain', scheduled: 'warning', published: 'success' }

function assertProperties(resource: Resource, { status, time }: StateProperties): void {
  const { publishing, entity } = resource
  const stray =
    typeof publishing === 'object' &&
    strayOption(publishing, ['status', 'publishedAt'], `The publishing of "${resource.name}"`)
  if (stray) throw stray
  const { properties } = modelOf(entity)
  if (!properties.has(status))
    throw missingProperty(resource, 'publishing', status, {
      entity: "p.string().default('draft')",
      column: "'string', { default: 'draft' }",
    })
  if (time && !properties.has(time))
    throw missingProperty(resource, 'publishing', time, {
      entity: 'p.datetime().nullable()',
      column: "'datetime', { nullable: true }",
    })
}

function stateFields({ status, on, time }: StateProperties): FieldSchema {
  const options = {
    draft: 'flute-publishing.states.draft',
    published: 'flute-publishing.states.published',
  }
  return {
    [status]:
      on === true
        ? { type: 'boolean', label: options.published, aside: true }
        : { type: 'select', label: 'flute-publishing.status', options, aside: true },
    ...(time && {
      [time]: {
        type: 'datetime',
        label: 'flute-publishing.time',
        help: 'flute-publishing.time_help',
        aside: true,
      },
    }),
  }
}

/** The fields that `own` lacks go before its first in the narrow column. */
export function withFields(own: Resource['fields'], added: FieldSchema): Resource['fields'] {
  const complete = (schema: FieldSchema): FieldSchema => {
    const entries = Object.entries(schema)
    const firstAside = entries.findIndex(([, { aside }]) => aside)
    const missing = Object.entries(added).filter(([name]) => !Object.hasOwn(schema, name))
    const place = firstAside < 0 ? entries.length : firstAside
    return Object.fromEntries(entries.toSpliced(place, 0, ...missing))
  }
  return typeof own === 'function' ? (record) => complete(own(record)) : complete(own)
}

function withStateColumn(resource: Resource, { status }: StateProperties): Resource['columns'] {
  const column: Column<Record<string, unknown>> = {
    label: 'flute-publishing.status',
    sortable: true,
    value(record) {
      const state = stateOf(resource, record)
      const slot = __(`flute-publishing.states.${state}`)
      return component('admin::tag', { tone: TONES[state] }, { slot })
    },
  }
  const { columns } = resource
  if (columns[status]) return { ...columns, [status]: { ...column, ...columns[status] } }
  return Object.fromEntries(Object.entries(columns).toSpliced(1, 0, [status, column]))
}

/** `publishing`: the fields and the column of a record's state. */
export const PUBLISHING_TRAIT: RecordTrait = {
  define(resource) {
    const kept = statePropertiesOf(resource)
    if (!kept) return resource
    assertProperties(resource, kept)
    return {
      ...resource,
      fields: withFields(resource.fields, stateFields(kept)),
      columns: withStateColumn(resource, kept),
      isPublished: resource.isPublished ?? ((record) => record[kept.status] === kept.on),
      savedMessage: (record) =>
        resource.savedMessage?.(record) ?? `flute-publishing.saved.${stateOf(resource, record)}`,
    }
  },

  preparing({ resource, record }) {
    const kept = statePropertiesOf(resource)
    if (kept?.time && record[kept.status] === kept.on) record[kept.time] ??= new Date()
  },
}
