import { refusalsAsError } from '../../http/validation/validate.ts'
import { Phrases } from '../../i18n/phrases.ts'
import { locale } from '../../i18n/translator.ts'
import { config, Config } from '../../kernel/config.ts'
import { inject } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import { stepsOf } from '../../kernel/plain-data.ts'
import { sectionKeyOf, SettingSections } from './setting-sections.ts'
import { loadOptions } from '../../fields/field-schema.ts'
import { parseValues } from '../../fields/field-values.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import type { Application } from '../../app/application.ts'

type Values = Record<string, unknown>

function languages(): [string, string][] {
  const names = new Intl.DisplayNames(locale(), { type: 'language' })
  return inject(Phrases)
    .languages()
    .map((code) => [code, `${names.of(code)} (${code})`])
}

function timeZones(): [string, string][] {
  const zones = new Set([
    'UTC',
    config<string>('app.timeZone'),
    ...Intl.supportedValuesOf('timeZone'),
  ])
  return [...zones].map((zone) => [zone, zone.replaceAll('_', ' ')])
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
    options: timeZones,
    required: true,
  },
}

/** Stores some values of a schema beside those stored already. Null takes one out. */
export async function storeChoices(
  app: Application,
  key: string,
  subject: string,
  fields: FieldSchema,
  input: Values,
): Promise<void> {
  const unknown = Object.keys(input).find((name) => !Object.hasOwn(fields, name))
  if (unknown !== undefined) {
    const hint =
      didYouMean(unknown, Object.keys(fields)) ?? `It has: ${Object.keys(fields).join(', ')}.`
    throw new FluteError('E_SETTING', `${subject} has no setting "${unknown}".`, { hint })
  }
  const given = Object.entries(fields).filter(([name]) => input[name] != null)
  const schema = await loadOptions(
    Object.fromEntries(given.map(([name, field]) => [name, { ...field, showIf: undefined }])),
  )
  const { values, refusals } = parseValues(schema, input)
  const hidden = (path: string): boolean => Boolean(fields[stepsOf(path)[0]!]!.showIf)
  for (const [path, [{ phrase }]] of refusals)
    if (phrase === 'required' && hidden(path)) refusals.delete(path)
  if (refusals.size > 0) throw refusalsAsError(refusals)

  const store = app.foundation.settings()
  const earlier = Object.entries((await store.get<object>(key)) ?? {})
  await store.set(key, {
    ...Object.fromEntries(earlier.filter(([name]) => input[name] !== null)),
    ...values,
  })
  await app.changed()
}

/** The settings that admins change: the site's own, in the section `app`, and each module's, under its key. */
export class SiteSettings {
  readonly #app: Application

  /** @internal */
  constructor(app: Application) {
    this.#app = app
  }

  /** A section's fields and their values; undefined if it has none. */
  async get(section: string): Promise<{ fields: FieldSchema; values: Values } | undefined> {
    const { container } = await this.#app.site()
    const fields = container.get(SettingSections).schemas.get(section)
    const all = container.get(Config).get<Values>(section)
    return (
      fields && {
        fields,
        values: Object.fromEntries(Object.keys(fields).map((name) => [name, all[name]])),
      }
    )
  }

  /** Stores values for some of a section's settings. Wrong ones are thrown as a `ValidationError`. */
  async configure(section: string, input: Values): Promise<void> {
    await storeChoices(
      this.#app,
      sectionKeyOf(section),
      `"${section}"`,
      (await this.get(section))?.fields ?? {},
      input,
    )
  }

  /** Drops every cache, and has each server load code, templates and assets anew. */
  async clearCaches(): Promise<void> {
    await this.#app.clearCaches()
    await this.#app.rebuild()
  }
}

/**
 * Changes the settings of the site and of its modules, which `config()` reads. Do not call it inside a transaction.
 * @example await siteSettings().configure('app', { name: 'Reeds and Brass' })
 */
export function siteSettings(): SiteSettings {
  return inject(SiteSettings)
}
