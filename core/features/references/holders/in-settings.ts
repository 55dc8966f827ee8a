import { afterCommit } from '../../../database/after-commit.ts'
import { settings } from '../../../database/stored-settings.ts'
import { hasRoute, route } from '../../../http/routing/routes.ts'
import { __ } from '../../../i18n/translator.ts'
import { config } from '../../../kernel/config.ts'
import { inject } from '../../../kernel/container.ts'
import { pick } from '../../../kernel/plain-data.ts'
import { url } from '../../../kernel/site-url.ts'
import { canVisit } from '../../auth/guards.ts'
import { Host } from '../../host.ts'
import { sectionKeyOf, SettingSections } from '../../settings/setting-sections.ts'
import { settingsKeyOf } from '../../themes/theme-settings.ts'
import { themes } from '../../themes/themes.ts'
import { type Content, referencesIn } from '../walk-values.ts'
import { changesBy, type Holder } from './holder.ts'

interface Section extends Content {
  /** Of its row among the stored settings. */
  storedAs: string
  label: string
  screen: [route: string, parameters?: { key: string }]
}

function ofSiteAndModules(): Section[] {
  return [...inject(SettingSections).schemas].map(([key, schema]) => ({
    schema,
    values: pick(config(key), Object.keys(schema)),
    storedAs: sectionKeyOf(key),
    label: __(`flute-references.${key === 'app' ? 'site_settings' : 'settings_of'}`, { name: key }),
    screen: key === 'app' ? ['admin.settings'] : ['admin.module', { key }],
  }))
}

async function ofThemes(onlyActive: boolean): Promise<Section[]> {
  const sections: Section[] = []
  for (const { key, name, active, problem, parents } of await themes().list()) {
    const isReadable = !problem || parents.length > 0
    if (!isReadable || (onlyActive && !active)) continue
    const { fields: schema, values } = await themes().settings(key)
    const label = __('flute-references.settings_of', { name })
    sections.push({
      schema,
      values,
      storedAs: settingsKeyOf(key),
      label,
      screen: ['admin.theme', { key }],
    })
  }
  return sections
}

/** The settings of the site, its modules and its themes. Without guessing, of the active theme alone. */
export async function settingSections(isGuessing: boolean): Promise<Holder[]> {
  return [...ofSiteAndModules(), ...(await ofThemes(!isGuessing))].map((section) => ({
    references: referencesIn(section, isGuessing),
    place(asUser) {
      const { label, screen } = section
      if (!hasRoute(screen[0])) return asUser ? undefined : { label, url: url('/') }
      return !asUser || canVisit(route(...screen)) ? { label, url: route(...screen) } : undefined
    },
    async rewrite(rewrite) {
      const stored = await settings().get<object>(section.storedAs)
      const values = { ...section.values, ...stored }
      const changes = changesBy({ schema: section.schema, values }, rewrite)
      await settings().set(section.storedAs, { ...stored, ...changes })
      const host = inject(Host)
      await afterCommit(() => host.changed())
    },
  }))
}
