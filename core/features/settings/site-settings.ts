import type { FieldSchema } from '../../fields/fields.ts'
import { __ } from '../../i18n/translator.ts'
import { Config } from '../../kernel/config.ts'
import { inject } from '../../kernel/container.ts'
import { logActivity } from '../activity/activity.ts'
import type { Host } from '../host.ts'
import { sectionKeyOf, SettingSections } from './setting-sections.ts'
import { storeChoices } from './store-choices.ts'
import { isFormerZoneName } from './time-zones.ts'

type Values = Record<string, unknown>

/** The settings that admins change: the site's own, in the section `app`, and each module's, under its key. */
export class SiteSettings {
  readonly #host: Host

  /** @internal */
  constructor(host: Host) {
    this.#host = host
  }

  /** A section's fields and their values; undefined if it has none. */
  async get(section: string): Promise<{ fields: FieldSchema; values: Values } | undefined> {
    const container = await this.#host.current()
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
    const fields = { ...(await this.get(section))?.fields }
    // The list offers each zone under one name, but its former one is as good.
    if (section === 'app' && isFormerZoneName(input.timeZone))
      fields.timeZone = { type: 'text', label: 'messages.site.time_zone' }
    const changed = await storeChoices(
      this.#host,
      sectionKeyOf(section),
      `"${section}"`,
      fields,
      input,
    )
    if (changed.length === 0) return
    await this.#host.run(() =>
      logActivity('settings', section === 'app' ? 'site_settings' : 'module.settings', () => ({
        key: section,
        names: changed.map((name) => __(fields[name]!.label)).join(', '),
      })),
    )
  }

  /** Drops every cache, and has each server load code, templates and assets anew. */
  async clearCaches(): Promise<void> {
    await this.#host.clearCaches()
  }
}

/**
 * Changes the settings of the site and of its modules, which `config()` reads. Do not call it inside a transaction.
 * @example await siteSettings().configure('app', { name: 'Reeds and Brass' })
 */
export function siteSettings(): SiteSettings {
  return inject(SiteSettings)
}
