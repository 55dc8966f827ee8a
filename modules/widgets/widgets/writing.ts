import { defineWidget, view } from 'flute-cms'
import { ALIGN, BUTTONS, EYEBROW, IMAGE, line, looks, MARKDOWN, TEXT, TITLE } from '../fields.ts'
import { labelled } from '../links.ts'
import { described, listing, numbered, rows, sample } from '../listing.ts'

const CONTENT = 'messages.widgets.content'

const opening = (): Record<string, string> => ({
  eyebrow: sample('eyebrow'),
  title: sample('heading'),
  text: sample('text'),
})

export const heading = defineWidget({
  name: 'heading',
  ...described('headline', CONTENT, 'heading'),
  yieldsH1: true,
  settings: {
    title: TITLE,
    text: TEXT,
    eyebrow: EYEBROW,
    align: ALIGN,
    main: { type: 'boolean', label: 'widgets.main_heading' },
  },
  sample: opening,
  render: (settings) =>
    settings.title || settings.text || settings.eyebrow
      ? view('widgets::widgets.heading', settings)
      : null,
})

export const buttons = defineWidget({
  name: 'buttons',
  ...described('buttons', CONTENT, 'rectangle-ellipsis'),
  settings: { buttons: { ...BUTTONS, max: 8 }, align: ALIGN },
  sample: () => ({
    buttons: ['button', 'more'].map((phrase) => ({ label: sample(phrase), url: '/' })),
  }),
  render(settings) {
    const buttons = labelled(settings.buttons)
    return buttons.length > 0 ? view('widgets::widgets.buttons', { ...settings, buttons }) : null
  },
})

export const imageText = defineWidget({
  name: 'image-text',
  ...described('image_text', CONTENT, 'layout-list'),
  yieldsH1: true,
  settings: {
    image: IMAGE,
    title: TITLE,
    text: MARKDOWN,
    side: {
      type: 'select',
      label: 'widgets.image_text.side',
      options: { start: 'widgets.image_text.start', end: 'widgets.image_text.end' },
    },
    shape: {
      type: 'select',
      label: 'widgets.image_text.shape',
      options: {
        wide: 'widgets.image_text.wide',
        square: 'widgets.image_text.square',
        tall: 'widgets.image_text.tall',
        whole: 'widgets.image_text.whole',
      },
    },
    buttons: BUTTONS,
    eyebrow: EYEBROW,
  },
  sample: () => ({ ...opening(), buttons: [{ label: sample('more'), url: '/' }] }),
  render(settings) {
    const buttons = labelled(settings.buttons)
    const hasWords = Boolean(settings.title || settings.text || settings.eyebrow || buttons[0])
    return hasWords || settings.image
      ? view('widgets::widgets.image-text', { ...settings, buttons, hasWords })
      : null
  },
})

export const tabs = defineWidget({
  name: 'tabs',
  ...described('tabs', CONTENT, 'panels-top-left'),
  yieldsH1: true,
  settings: {
    title: TITLE,
    items: rows('tabs', 20, { label: line('name'), text: MARKDOWN }),
    look: looks('underlined', 'pills'),
  },
  sample: () => ({
    items: numbered(3, (number) => ({
      label: sample('tab', { number }),
      text: sample('panel', { number }),
    })),
  }),
  render(settings) {
    const items = settings.items
      .filter(({ label, text }) => label.trim() || text)
      .map(({ label, text }, index) => ({
        label: label.trim() || sample('tab', { number: index + 1 }),
        text,
      }))
    return listing('tabs', settings, items)
  },
})

export const divider = defineWidget({
  name: 'divider',
  ...described('divider', 'messages.widgets.structure', 'minus'),
  settings: { look: looks('line', 'short', 'dots', 'ornament') },
  render: (settings) => view('widgets::widgets.divider', settings),
})
