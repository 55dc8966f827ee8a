import { __ } from 'flute-cms'

type Start = { icon: string; fields: StartField[] } & Record<string, unknown>
/** `options` are ids of phrases. */
type StartField = { id: string; options?: string[]; fields?: StartField[] } & Record<
  string,
  unknown
>

/** Ready definitions, which take their words from the phrases of the admin's language. */
export const STARTS: Record<string, Start> = {
  staff: {
    icon: 'users',
    look: 'portraits',
    order: 'title',
    fields: [
      { id: 'photo', type: 'image' },
      { id: 'position', type: 'text', listed: true },
      { id: 'team', type: 'select', filterable: true, options: ['management', 'sales', 'support'] },
      { id: 'email', type: 'email' },
      { id: 'phone', type: 'text' },
      { id: 'about', type: 'markdown' },
    ],
  },
  recipes: {
    icon: 'chef-hat',
    fields: [
      { id: 'photo', type: 'image' },
      { id: 'summary', type: 'textarea' },
      {
        id: 'course',
        type: 'select',
        listed: true,
        filterable: true,
        options: ['starter', 'main', 'dessert'],
      },
      { id: 'minutes', type: 'number', listed: true, filterable: true },
      { id: 'servings', type: 'number' },
      { id: 'vegetarian', type: 'boolean', listed: true, filterable: true },
      {
        id: 'ingredients',
        type: 'group',
        fields: [
          { id: 'ingredient', type: 'text', required: true },
          { id: 'amount', type: 'text' },
        ],
      },
      { id: 'method', type: 'markdown' },
    ],
  },
  events: {
    icon: 'calendar-days',
    look: 'list',
    order: 'starts:upcoming',
    fields: [
      { id: 'starts', type: 'datetime', required: true, listed: true, filterable: true },
      { id: 'place', type: 'text', listed: true },
      { id: 'photo', type: 'image' },
      { id: 'about', type: 'markdown' },
      { id: 'tickets', type: 'url' },
    ],
  },
}

/** A start as a file would have it. */
export function spellStart(key: string): Record<string, unknown> {
  const word = (name: string): string => __(`collections.starts.words.${name}`)
  const spell = ({ options = [], fields = [], ...field }: StartField): object => ({
    ...field,
    label: word(field.id),
    options: options.map((option) => ({ label: word(option) })),
    fields: fields.map(spell),
  })
  const said = (name: string): string => __(`collections.starts.${key}.${name}`)
  const { fields, ...start } = STARTS[key]!
  return {
    ...start,
    key,
    name: said('name'),
    singular: said('singular'),
    titleLabel: said('title_label'),
    fields: fields.map(spell),
  }
}
