import { defineWidget } from 'flute-cms'
import { IMAGE, line, LINK, looks, TEXT, TITLE } from '../fields.ts'
import { spokenAddress } from '../links.ts'
import { across, described, listing, numbered, rows, sample } from '../listing.ts'

const BUSINESS = 'widgets.categories.business'

const PERSON = {
  name: line('person'),
  role: line('role'),
  image: { ...IMAGE, label: 'widgets.photo' },
} as const

const samplePerson = (): object => ({ name: sample('person'), role: sample('role') })

/** They stand in for a photo. */
function initialsOf(name: string): string {
  const [first = '', ...others] = name.match(/(?<=^|\s)\p{L}\p{M}*/gu) ?? []
  return first + (others.at(-1) ?? '')
}

export const testimonials = defineWidget({
  name: 'testimonials',
  ...described('testimonials', BUSINESS, 'quote'),
  settings: {
    title: TITLE,
    items: rows('testimonials', 48, {
      quote: { ...TEXT, label: 'widgets.testimonials.quote' },
      ...PERSON,
    }),
    look: looks('cards', 'plain', 'large'),
  },
  sample: () => ({ items: numbered(3, () => ({ quote: sample('quote'), ...samplePerson() })) }),
  render(settings) {
    const items = settings.items
      .filter(({ quote }) => quote)
      .map((item) => ({ ...item, initials: initialsOf(item.name) }))
    const columns = settings.look === 'large' ? 1 : across(items.length, 3)
    return listing('testimonials', { ...settings, columns }, items)
  },
})

export const figures = defineWidget({
  name: 'figures',
  ...described('figures', BUSINESS, 'chart-no-axes-column'),
  settings: {
    title: TITLE,
    items: rows('figures', 24, { value: line('figures.value'), label: line('caption') }),
    look: looks('ruled', 'plain', 'cards'),
  },
  sample: () => ({
    items: ['12', '350+', '98%'].map((value) => ({ value, label: sample('figure') })),
  }),
  render(settings) {
    const items = settings.items.filter(({ value }) => value)
    const longest = Math.max(...items.map(({ value }) => value.length))
    return listing('figures', { ...settings, columns: across(items.length, 4), longest }, items)
  },
})

export const logos = defineWidget({
  name: 'logos',
  ...described('logos', BUSINESS, 'badge-check'),
  settings: {
    title: TITLE,
    items: rows('logos', 60, { image: IMAGE, name: line('name'), url: LINK }),
    look: looks('muted', 'colour', 'plain'),
  },
  sample: () => ({ items: numbered(4, (number) => ({ name: sample('company', { number }) })) }),
  render(settings) {
    const items = settings.items
      .map((item) => ({ ...item, name: item.name.trim() || spokenAddress(item.url) }))
      .filter(({ image, name }) => image || name)
    return listing('logos', { ...settings, columns: across(items.length, 6) }, items)
  },
})

export const team = defineWidget({
  name: 'team',
  ...described('team', BUSINESS, 'users'),
  settings: {
    title: TITLE,
    people: rows('team', 100, { ...PERSON, text: TEXT, url: LINK }),
    look: looks('portraits', 'round'),
  },
  sample: () => ({ people: numbered(4, samplePerson) }),
  render(settings) {
    const items = settings.people
      .map((person) => ({
        ...person,
        name: person.name.trim() || spokenAddress(person.url),
        initials: initialsOf(person.name),
      }))
      .filter(({ name, image, role, text }) => name || image || role || text)
    return listing('team', { ...settings, columns: across(items.length, 4) }, items)
  },
})
