import path from 'node:path'
import { AssetFinder } from '../assets/asset-finder.ts'
import { Assets } from '../assets/assets.ts'
import { Components } from '../components/components.ts'
import { FailedFields } from '../components/hooks/added-field.ts'
import { Hooks } from '../components/hooks/hooks.ts'
import { Checks } from '../features/checks.ts'
import { Permissions } from '../features/permissions.ts'
import { ActiveTheme } from '../features/themes/active-theme.ts'
import { FieldTypeTable } from '../fields/field-types.ts'
import { FieldLanguages } from '../fields/languages.ts'
import { Addresses } from '../http/addresses/addresses.ts'
import { FormerAddresses } from '../http/addresses/former-addresses.ts'
import { MiddlewareTable } from '../http/routing/middleware.ts'
import { Routes } from '../http/routing/routes.ts'
import { RequestSteps } from '../http/steps/request-steps.ts'
import { Phrases } from '../i18n/phrases.ts'
import { locale as visitorsLocale, Translator } from '../i18n/translator.ts'
import type { Container } from '../kernel/container.ts'
import { EventBus } from '../kernel/events.ts'
import { Incidents } from '../kernel/incidents.ts'
import { Names } from '../kernel/names/names.ts'
import { Ids } from '../views/fragment.ts'
import { RenderPage } from '../views/markup.ts'
import { ViewFinder } from '../views/view-finder.ts'
import { Views } from '../views/views.ts'
import type { CoreConfig } from './core-config.ts'
import type { Foundation } from './foundation.ts'

/** Binds the empty registries that features, modules and the theme then add to. */
export function bindRegistries(
  container: Container,
  foundation: Foundation,
  settings: CoreConfig,
): void {
  const names = container.get(Names)
  const { locale, locales, timeZone } = settings.app
  const phrases = new Phrases(locale, locales, names, timeZone)
  const routes = new Routes(names)
  container
    .value(Phrases, phrases)
    .scoped(Translator, () => new Translator(phrases))
    .value(FieldLanguages, { site: phrases.offered, visitor: visitorsLocale })
    .value(Routes, routes)
    .value(Addresses, new Addresses(foundation.url, routes, locales, new FormerAddresses(names)))
    .value(MiddlewareTable, new MiddlewareTable(names))
    .value(RequestSteps, new RequestSteps())
    .value(Permissions, new Permissions(names))
    .value(FieldTypeTable, new FieldTypeTable(names))
    .value(Checks, new Checks())
  bindViews(container, foundation, settings)
}

function bindViews(container: Container, foundation: Foundation, settings: CoreConfig): void {
  const { paths, log, environment } = foundation
  const { development } = environment
  const [names, theme] = [container.get(Names), container.get(ActiveTheme)]
  const options = {
    ...settings.views,
    development,
    compiledFolder: paths.compiledViews,
    keptFolder: paths.keptViews,
  }
  const finder = new ViewFinder(theme.folders())
  const views = new Views(finder, container.get(EventBus), log, options, names)
  const folders = settings.views.componentFolders.map((folder) => path.resolve(paths.root, folder))
  const components = (views.language.components = new Components(views, folders, names))
  const assets = new Assets(new AssetFinder(theme.folders()), {
    store: foundation.assetStore,
    siteUrl: foundation.url,
    incidents: container.get(Incidents),
    development,
  })
  container
    .value(Views, views)
    .value(RenderPage, (markup) => views.page(markup))
    .scoped(Ids, () => new Ids())
    .value(Components, components)
    .value(Hooks, new Hooks(names))
    .scoped(FailedFields)
    .value(Assets, assets)
}
