import { __, defineWidget, type Field, type FieldSchema, view } from 'flute-cms'
import {
  canFilter,
  type CollectionField,
  type Definition,
  hasOptions,
  isDated,
  targetOf,
} from './definitions/definition.ts'
import { LOOK_OPTIONS } from './definitions/form.ts'
import { presentCollection, presentEntries } from './entries/present.ts'
import { answersOf, findEntries, ordersOf } from './entries/query.ts'
import { isUsable } from './entries/resource.ts'
import type { Values } from './entries/values.ts'

/** The name of a field's filter. It changes when what was chosen for the field would mean something else. */
export function settingOf({ key }: Definition, field: CollectionField, end = ''): string {
  const kind = hasOptions(field) ? 'option' : isDated(field) ? 'date' : field.type
  return `${key}:${field.slot}:${end || kind}`
}

const orderSettingOf = ({ key }: Definition): string => `${key}:order`

function filterSettings(definition: Definition, field: CollectionField): [string, Field][] {
  const common = {
    label: field.label,
    help: 'collections.widget.only',
    showIf: { collection: definition.key },
  }
  const name = settingOf(definition, field)
  if (field.type === 'number')
    return Object.entries({ from: '≥', to: '≤' }).map(([end, sign]) => [
      settingOf(definition, field, end),
      {
        type: 'number',
        ...common,
        label: `${field.label} ${sign}`,
        help: `collections.widget.${end}`,
        step: 0.01,
      },
    ])
  if (field.type === 'text')
    return [[name, { type: 'text', ...common, help: 'collections.widget.contains' }]]
  if (field.type === 'relation')
    return [
      [name, { type: 'relation', builtIn: true, ...common, resource: targetOf(definition, field) }],
    ]
  const options = (): string[][] => answersOf(field)
  return [[name, { type: 'select', ...common, none: 'collections.filter.any', options }]]
}

/** Each collection has settings of its own, which show while it is the one chosen. */
function settingsOf(definition: Definition): FieldSchema {
  const filters = definition.fields
    .filter(canFilter)
    .flatMap((field) => filterSettings(definition, field))
  return {
    [orderSettingOf(definition)]: {
      type: 'select',
      label: 'collections.form.order',
      none: 'collections.widget.usual',
      options: () => ordersOf(definition.fields),
      showIf: { collection: definition.key },
    },
    ...Object.fromEntries(filters),
  }
}

function wantedIn(settings: Values, definition: Definition): Values {
  const valueOf = (field: CollectionField): unknown => {
    const at = (end?: string): unknown => settings[settingOf(definition, field, end)]
    return field.type === 'number' ? { from: at('from'), to: at('to') } : at()
  }
  const fields = definition.fields.filter((each) => canFilter(each) && isUsable(definition, each))
  return Object.fromEntries(fields.map((field) => [field.id, valueOf(field)]))
}

/** The widget `collection`, for the collections of one build. */
export function collectionWidget(all: Definition[]): ReturnType<typeof defineWidget<FieldSchema>> {
  const settings: FieldSchema = {
    collection: {
      type: 'select',
      label: 'collections.widget.collection',
      help: all.length === 0 ? 'collections.widget.none_yet' : undefined,
      options: () => all.map(({ key, name }) => [key, name]),
    },
    title: {
      type: 'text',
      label: 'collections.widget.heading',
      help: 'collections.widget.heading_help',
      translatable: true,
    },
    look: {
      type: 'select',
      label: 'collections.form.look',
      none: 'collections.widget.usual',
      options: () => Object.entries(LOOK_OPTIONS).map(([look, label]) => [look, __(label)]),
    },
    limit: { type: 'number', label: 'collections.widget.limit', default: 6, min: 1, max: 100 },
    ...Object.assign({}, ...all.map(settingsOf)),
    more: { type: 'boolean', label: 'collections.widget.more', default: true },
  }
  return defineWidget({
    name: 'collection',
    title: 'collections.widget.title',
    description: 'collections.widget.description',
    category: 'collections.title',
    icon: 'blocks',
    cache: true,
    settings,
    sample: () => ({ collection: all[0]?.key ?? '' }),
    async render(chosen) {
      const definition = all.find(({ key }) => key === chosen.collection)
      if (!definition) return null
      const { items } = await findEntries(definition, {
        order: String(chosen[orderSettingOf(definition)] || definition.order),
        wanted: wantedIn(chosen, definition),
        perPage: chosen.limit as number,
      })
      if (items.length === 0) return null
      return view('collections::widgets.collection', {
        collection: presentCollection(definition),
        entries: await presentEntries(definition, items),
        title: chosen.title,
        look: chosen.look || definition.look,
        more: chosen.more,
      })
    },
  })
}
