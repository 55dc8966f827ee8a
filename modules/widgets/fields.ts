export const TITLE = { type: 'text', label: 'widgets.heading', translatable: true } as const

export const TEXT = { type: 'textarea', label: 'widgets.words', translatable: true } as const

export const LINK = { type: 'url', label: 'widgets.link', help: 'widgets.link_help' } as const

export const BUTTON = {
  label: { type: 'text', label: 'widgets.button_text', translatable: true, max: 80 },
  url: LINK,
} as const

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
