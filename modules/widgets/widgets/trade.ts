import { __, defineWidget, view } from 'flute-cms'
import { BUTTON, line, LINK, looks, TEXT, TITLE } from '../fields.ts'
import { labelled, withPhoneLinks } from '../links.ts'
import { across, described, linesOf, listing, numbered, rows, sample } from '../listing.ts'

const BUSINESS = 'widgets.categories.business'

export const prices = defineWidget({
  name: 'prices',
  ...described('prices', BUSINESS, 'tags'),
  settings: {
    title: TITLE,
    plans: rows('prices', 12, {
      name: line('name'),
      price: line('price'),
      period: line('prices.period'),
      text: TEXT,
      features: { ...TEXT, label: 'widgets.prices.features' },
      ...BUTTON,
      featured: { type: 'boolean', label: 'widgets.prices.featured' },
      badge: { ...line('prices.badge'), max: 40, showIf: { featured: true } },
    }),
  },
  sample: () => ({
    plans: numbered(3, (number) => ({
      name: sample('plan', { number }),
      price: sample('price', { amount: number * 20 - 1 }),
      period: sample('period'),
      features: sample('features'),
      label: sample('choose'),
      url: '/',
      featured: number === 2,
    })),
  }),
  render(settings) {
    const items = settings.plans
      .filter(({ name, price, text, features }) => name || price || text || features)
      .map((plan) => ({
        ...plan,
        features: linesOf(plan.features),
        label: plan.label.trim() || (plan.url && sample('choose')),
      }))
    return listing('prices', { ...settings, columns: across(items.length, 4) }, items)
  },
})

export const priceList = defineWidget({
  name: 'price-list',
  ...described('price_list', BUSINESS, 'utensils'),
  settings: {
    title: TITLE,
    items: rows('price_list', 200, { name: line('name'), text: TEXT, price: line('price') }),
    look: looks('dotted', 'ruled'),
    paired: { type: 'boolean', label: 'widgets.price_list.paired', default: true },
  },
  sample: () => ({
    items: numbered(4, (number) => ({
      name: sample('item'),
      text: sample('details'),
      price: sample('price', { amount: 10 + number * 4 }),
    })),
  }),
  render: (settings) =>
    listing(
      'price-list',
      settings,
      settings.items.filter(({ name, text }) => name || text),
    ),
})

export const openingHours = defineWidget({
  name: 'opening-hours',
  ...described('hours', BUSINESS, 'clock'),
  settings: {
    title: TITLE,
    rows: rows('hours', 40, {
      days: line('hours.days'),
      hours: { ...TEXT, label: 'widgets.hours.hours', max: 255 },
    }),
    note: { ...TEXT, label: 'widgets.hours.note' },
  },
  sample: () => ({
    title: __('widgets.hours.title'),
    rows: [
      { days: __('widgets.hours.weekdays'), hours: '9:00–18:00' },
      { days: __('widgets.hours.saturday'), hours: '10:00–16:00' },
      { days: __('widgets.hours.sunday'), hours: __('widgets.hours.closed') },
    ],
  }),
  render(settings) {
    const items = settings.rows.filter(({ days, hours }) => days || hours)
    return items.length > 0 || settings.note
      ? view('widgets::widgets.opening-hours', { ...settings, items })
      : null
  },
})

export const contact = defineWidget({
  name: 'contact',
  ...described('contact', BUSINESS, 'map-pin'),
  settings: {
    title: TITLE,
    address: { ...TEXT, label: 'widgets.contact.address', max: 1000 },
    phone: {
      ...TEXT,
      label: 'widgets.contact.phone',
      help: 'widgets.contact.phone_help',
      max: 1000,
    },
    email: { type: 'email', label: 'widgets.contact.email' },
    links: rows('contact', 20, { label: line('name'), url: LINK }),
  },
  sample: () => ({
    title: __('widgets.contact.title'),
    address: sample('address'),
    phone: sample('phone'),
    email: 'hello@example.com',
  }),
  render(settings) {
    const phones = linesOf(settings.phone).map(withPhoneLinks)
    const links = labelled(settings.links).filter(({ url }) => url)
    const mailto = `mailto:${settings.email.replace(/[%?#&/]/g, encodeURIComponent)}`
    return settings.address || settings.email || phones[0] || links[0]
      ? view('widgets::widgets.contact', { ...settings, phones, links, mailto })
      : null
  },
})
