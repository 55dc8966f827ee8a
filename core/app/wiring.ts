import { IncomingMessage, ServerResponse } from 'node:http'
import { Socket } from 'node:net'
import path from 'node:path'
import Koa from 'koa'
import { AssetFinder } from '../assets/asset-finder.ts'
import { Assets } from '../assets/assets.ts'
import { Uploads } from '../assets/uploads.ts'
import { Cache } from '../cache/cache.ts'
import { Changes } from '../cache/changes.ts'
import { doNotCache, Reads } from '../cache/reads.ts'
import { addComponentLanguage } from '../components/component-language.ts'
import { Components } from '../components/components.ts'
import { Hooks } from '../components/hooks.ts'
import { EntitySet } from '../database/entity-set.ts'
import { EntityManager } from '../database/orm.ts'
import { Setting } from '../database/stored-settings.ts'
import { AdminMenu } from '../features/admin/admin-menu.ts'
import { Auth } from '../features/auth/auth.ts'
import { Role, User } from '../features/auth/entities.ts'
import { addGuards, AUTH_LANGUAGE } from '../features/auth/guards.ts'
import { Permissions } from '../features/auth/permissions.ts'
import {
  LayoutDraft,
  LayoutRevision,
  PublishedLayout,
} from '../features/layouts/layout-entities.ts'
import { PageRegions, WIDGET_LANGUAGE } from '../features/layouts/regions.ts'
import { addLiveLanguage } from '../features/live/live-language.ts'
import { UPDATE_ROUTE } from '../features/live/update.ts'
import { PAGES_ROUTE } from '../features/pages/page-routes.ts'
import { Page, PageRedirect } from '../features/pages/pages.ts'
import { Resources } from '../features/records/resources.ts'
import { SessionStore } from '../features/sessions/session-store.ts'
import { ActiveTheme, mm, themeSetting, tt } from '../features/themes/active-theme.ts'
import { MANAGE_THEMES } from '../features/themes/theme-preview.ts'
import { PLACE_WIDGETS } from '../features/widgets/render-widget.ts'
import { Widgets } from '../features/widgets/widgets.ts'
import { AddedFieldTypes } from '../fields/field-types.ts'
import { HTTP_LANGUAGE } from '../http/http-language.ts'
import { Request } from '../http/request.ts'
import { MiddlewareTable } from '../http/routing/middleware.ts'
import { Route } from '../http/routing/route.ts'
import { Routes } from '../http/routing/routes.ts'
import { Session } from '../http/session.ts'
import { Throttle } from '../http/throttle.ts'
import { CORE_PHRASES, Phrases } from '../i18n/phrases.ts'
import { Translator } from '../i18n/translator.ts'
import { Config } from '../kernel/config.ts'
import { Container } from '../kernel/container.ts'
import { EventBus } from '../kernel/events.ts'
import { Incidents } from '../kernel/incidents.ts'
import { Logs } from '../kernel/logs.ts'
import { SitePaths } from '../kernel/paths.ts'
import { Signer } from '../kernel/signer.ts'
import { SiteUrl } from '../kernel/site-url.ts'
import { ModuleCommands } from '../modules/commands.ts'
import { StoredModule } from '../modules/module-records.ts'
import { Ids } from '../views/fragment.ts'
import { RenderPage } from '../views/markup.ts'
import { addStandardLanguage } from '../views/standard-language.ts'
import { ViewFinder } from '../views/view-finder.ts'
import { Views } from '../views/views.ts'
import type { CoreConfig } from './core-config.ts'
import type { Foundation } from './foundation.ts'

export const CORE_ENTITIES = [
  Setting,
  StoredModule,
  User,
  Role,
  PublishedLayout,
  LayoutRevision,
  LayoutDraft,
  Page,
  PageRedirect,
]

/** The container of a new build: all of Flute's own services, and nothing of any module yet. */
export function wire(
  foundation: Foundation,
  config: Config,
  settings: CoreConfig,
  theme: ActiveTheme,
): Container {
  const entities = new EntitySet(foundation.database, CORE_ENTITIES)
  const phrases = new Phrases(settings.app.locale, settings.app.locales)
  phrases.add(CORE_PHRASES, 'flute')
  const middleware = new MiddlewareTable()
  addGuards(middleware)
  const routes = new Routes()
  routes.add(UPDATE_ROUTE, 'flute')
  routes.fallback = new Route(PAGES_ROUTE, 'flute')
  const permissions = new Permissions()
  permissions.add({ key: PLACE_WIDGETS, label: 'messages.place_widgets', owner: 'flute' })

  permissions.add({ key: MANAGE_THEMES, label: 'messages.manage_themes', owner: 'flute' })

  const container = new Container()
    .value(Config, config)
    .value(Changes, foundation.changes)
    .value(
      Cache,
      new Cache(
        foundation.changes,
        Math.ceil(settings.app.cacheMegabytes * 1024 ** 2),
        foundation.environment.caching,
      ),
    )
    .value(SitePaths, foundation.paths)
    .value(Logs, foundation.logs)
    .value(SiteUrl, foundation.url)
    .value(Throttle, foundation.throttle)
    .value(EventBus, new EventBus(foundation.log))
    .value(EntitySet, entities)
    .value(Phrases, phrases)
    .value(ActiveTheme, theme)
    .value(Routes, routes)
    .value(Signer, foundation.signer)
    .value(MiddlewareTable, middleware)
    .value(SessionStore, foundation.sessions)
    .value(Permissions, permissions)
    .value(Widgets, new Widgets())
    .value(Hooks, new Hooks())
    .value(Incidents, new Incidents(foundation.log, (subject) => doNotCache(`${subject} failed`)))
    .value(AdminMenu, new AdminMenu())
    .singleton(Resources, (site) => new Resources(site))
    .value(AddedFieldTypes, new AddedFieldTypes())
    .value(Uploads, foundation.uploads)
    .value(ModuleCommands, new ModuleCommands())
    .scoped(EntityManager, () => entities.manager())
    .scoped(Reads, () => new Reads(foundation.changes.clock))
    .scoped(Ids, () => new Ids())
    .scoped(Translator, () => new Translator(phrases))
    .scoped(PageRegions)
    // A visit replaces these three. They are for commands, timers and providers.
    .scoped(Request, () => requestFor('/'))
    .scoped(Session, () => new Session())
    .scoped(Auth, (scope) => new Auth(scope.get(Session)))
  wireViews(container, foundation, settings, theme)
  return container
}

function wireViews(
  container: Container,
  foundation: Foundation,
  settings: CoreConfig,
  theme: ActiveTheme,
): void {
  const {
    paths,
    environment: { development },
  } = foundation
  const options = { ...settings.views, development, compiledFolder: paths.compiledViews }
  const views = new Views(
    new ViewFinder(theme.folders('views')),
    container.get(EventBus),
    foundation.log,
    options,
  )
  const components = new Components(
    views,
    settings.views.componentFolders.map((folder) => path.resolve(paths.root, folder)),
  )
  addStandardLanguage(views)
  addComponentLanguage(views, components)
  addLiveLanguage(views, components)
  for (const vocabulary of [HTTP_LANGUAGE, AUTH_LANGUAGE, WIDGET_LANGUAGE])
    views.learn('flute', vocabulary)
  const { name, description, logo, locales } = settings.app
  views.learn('flute', {
    helpers: { site: { name, description, logo, locales }, themeSetting, tt, mm },
  })

  container
    .value(Views, views)
    .value(RenderPage, (markup) => views.page(markup))
    .value(Components, components)
    .value(
      Assets,
      new Assets(new AssetFinder(theme.folders()), {
        store: foundation.assetStore,
        siteUrl: foundation.url,
        incidents: container.get(Incidents),
        development,
      }),
    )
}

/** A GET that no browser sent. */
export function requestFor(url: string, headers: Record<string, string> = {}): Request {
  const incoming = Object.assign(new IncomingMessage(new Socket()), { method: 'GET', url, headers })
  return new Request(new Koa().createContext(incoming, new ServerResponse(incoming)))
}
