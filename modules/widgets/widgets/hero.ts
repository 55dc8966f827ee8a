import { __, config, defineWidget, view } from 'flute-cms'
import { BUTTONS, EYEBROW, TEXT, TITLE } from '../fields.ts'

const siteDescription = (): string =>
  config<string>('app.description') || __('widgets.hero.tagline')

export default defineWidget({
  name: 'hero',
  title: 'widgets.hero.title',
  description: 'widgets.hero.description',
  category: 'messages.widgets.content',
  icon: 'panel-top',
  cache: true,
  yieldsH1: true,
  settings: {
    title: TITLE,
    text: TEXT,
    describesSite: { type: 'boolean', label: 'widgets.hero.describes_site' },
    look: {
      type: 'select',
      label: 'widgets.look',
      options: {
        center: 'widgets.align.center',
        start: 'widgets.align.start',
        split: 'widgets.hero.split',
        cover: 'widgets.hero.cover',
      },
    },
    image: { type: 'image', label: 'widgets.image.title' },
    buttons: BUTTONS,
    eyebrow: EYEBROW,
    main: { type: 'boolean', label: 'widgets.main_heading', default: true },
  },
  sample: () => ({
    title: __('widgets.sample.hero'),
    text: __('widgets.sample.text'),
    buttons: [{ label: __('widgets.sample.button'), url: '/' }],
  }),
  render(settings) {
    const text = settings.text || (settings.describesSite ? siteDescription() : '')
    return settings.title || text || settings.image
      ? view('widgets::widgets.hero', { ...settings, text })
      : null
  },
})
