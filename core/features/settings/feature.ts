import { Config } from '../../kernel/config.ts'
import type { Feature } from '../feature.ts'
import { Host } from '../host.ts'
import { SettingSections } from './setting-sections.ts'
import { SITE_FIELDS } from './site-fields.ts'
import { SiteSettings } from './site-settings.ts'

/** The settings that admins change: the site's own, and each module's. */
export const SETTINGS_FEATURE: Feature = {
  register(add, container) {
    container.value(SiteSettings, new SiteSettings(container.get(Host)))
    container.get(SettingSections).schemas.set('app', SITE_FIELDS)
    const { name, description, logo, locales } = container
      .get(Config)
      .get<Record<string, unknown>>('app')
    add.addCheck({ run: () => container.get(SettingSections).faults })
    add.addHelper('site', { name, description, logo, locales })
  },
}
