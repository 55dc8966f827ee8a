import type { FieldSchema } from '../../fields/fields.ts'
import { Phrases } from '../../i18n/phrases.ts'
import { locale } from '../../i18n/translator.ts'
import { config } from '../../kernel/config.ts'
import { inject } from '../../kernel/container.ts'
import { timeZoneChoices } from './time-zones.ts'

function languages(): [string, string][] {
  const names = new Intl.DisplayNames(locale(), { type: 'language' })
  return inject(Phrases)
    .languages()
    .map((code) => [code, `${names.of(code)} (${code})`])
}

/** The part of the `app` section that is an admin's to change. */
export const SITE_FIELDS: FieldSchema = {
  name: { type: 'text', label: 'messages.site.name', required: true },
  description: {
    type: 'textarea',
    label: 'messages.site.description',
    help: 'messages.site.description_help',
    max: 500,
  },
  logo: { type: 'image', label: 'messages.site.logo' },
  locale: { type: 'select', label: 'messages.site.locale', options: languages, required: true },
  locales: {
    type: 'multiselect',
    label: 'messages.site.locales',
    help: 'messages.site.locales_help',
    options: languages,
  },
  timeZone: {
    type: 'select',
    label: 'messages.site.time_zone',
    help: 'messages.site.time_zone_help',
    options: () => timeZoneChoices(config<string>('app.timeZone'), locale()),
    required: true,
  },
}
