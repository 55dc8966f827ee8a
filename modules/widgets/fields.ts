export const TITLE = { type: 'text', label: 'widgets.heading', translatable: true } as const

export const TEXT = { type: 'textarea', label: 'widgets.words', translatable: true } as const

export const LINK = { type: 'url', label: 'widgets.link', help: 'widgets.link_help' } as const

export const BUTTON = {
  label: { type: 'text', label: 'widgets.button_text', translatable: true, max: 80 },
  url: LINK,
} as const

export const BUTTONS = {
  type: 'group',
  label: 'widgets.hero.buttons',
  add: 'widgets.hero.add',
  max: 3,
  fields: BUTTON,
} as const

export const EYEBROW = { type: 'text', label: 'widgets.hero.eyebrow', translatable: true } as const

export const IMAGE = { type: 'image', label: 'widgets.image.title' } as const

export const MARKDOWN = { type: 'markdown', label: 'widgets.words', translatable: true } as const

/** One translatable line, under a phrase of this module. */
export const line = (phrase: string) =>
  ({ type: 'text', label: `widgets.${phrase}`, translatable: true }) as const

/** A choice of looks, of which the first is the default. */
export const looks = <const Name extends string>(...names: Name[]) =>
  ({
    type: 'select',
    label: 'widgets.look',
    options: Object.fromEntries(names.map((name) => [name, `widgets.looks.${name}`])) as Record<
      Name,
      string
    >,
  }) as const

export const ALIGN = {
  type: 'select',
  label: 'widgets.align.label',
  options: { start: 'widgets.align.start', center: 'widgets.align.center' },
} as const

export const COLUMNS = {
  type: 'number',
  label: 'widgets.columns',
  default: 3,
  min: 1,
  max: 6,
} as const
