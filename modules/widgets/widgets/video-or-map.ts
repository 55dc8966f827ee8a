import { defineWidget, Refusal, url, view } from 'flute-cms'
import { embedOf } from '../embeds/address.ts'
import { IMAGE, TITLE } from '../fields.ts'
import { described, sample } from '../listing.ts'

function isOwn(image: string): boolean {
  const home = url('/', { absolute: true })
  return URL.canParse(image, home) && new URL(image, home).origin === new URL(home).origin
}

export default defineWidget({
  name: 'embed',
  ...described('embed', 'messages.widgets.content', 'square-play'),
  settings: {
    url: { type: 'widgets-embed', label: 'widgets.embed.url', help: 'widgets.embed.url_help' },
    title: TITLE,
    image: { ...IMAGE, label: 'widgets.embed.image', help: 'widgets.embed.image_help' },
    shape: {
      type: 'select',
      label: 'widgets.look',
      options: {
        wide: 'widgets.image_text.wide',
        square: 'widgets.image_text.square',
        tall: 'widgets.image_text.tall',
      },
    },
  },
  sample: () => ({
    title: sample('map'),
    url: 'https://www.openstreetmap.org/#map=15/51.4769/-0.0005',
  }),
  render(settings) {
    const embed = embedOf(settings.url)
    if (embed instanceof Refusal) return null
    // A cover from another site would tell that site of the visit before any click.
    const image = settings.image && isOwn(settings.image) ? settings.image : ''
    const { hostname } = new URL(embed.frame)
    const host = hostname.replace(/^www\./, '')
    return view('widgets::widgets.embed', { ...settings, ...embed, image, host })
  },
})
