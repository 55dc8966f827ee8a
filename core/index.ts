export { z } from 'zod'

export { config } from './kernel/config.ts'
export { type Container, inject, Token } from './kernel/container.ts'
export { emit, type Events } from './kernel/events.ts'
export { type Incident, incidents } from './kernel/incidents.ts'
export { logs } from './kernel/logs.ts'
export { describeError, type Problem } from './kernel/problem.ts'
export { href, url } from './kernel/site-url.ts'

export { cacheTags, cacheUntil, doNotCache } from './cache/reads.ts'

export { uploads } from './assets/uploads.ts'
export { Migration } from './database/migration.ts'
export { defineEntity, EntityManager, type FilterQuery, type InferEntity } from './database/orm.ts'
export { paginate, Paginator } from './database/paginator.ts'
export { invalidate, remember } from './database/remember.ts'
export { rep, transaction } from './database/repositories.ts'
export { containing } from './database/search.ts'
export { settings } from './database/stored-settings.ts'
export { formatDate, formatNumber } from './i18n/formats.ts'
export { __, inVisitorsLanguage, locale } from './i18n/translator.ts'
export { Refusal } from './fields/refusal.ts'
export type { FieldType } from './fields/field-types.ts'
export type { Field, FieldSchema, FieldTypes } from './fields/fields.ts'

export type { DirectiveBody, Directive } from './views/directive.ts'
export { condition } from './views/directives/conditions.ts'
export { uid } from './views/fragment.ts'
export type { RenderContext } from './views/frame.ts'
export { type Markup, raw } from './views/markup.ts'
export { renderString, view, type View } from './views/view.ts'

export { type Child, Component } from './components/component.ts'
export { component, h } from './components/elements.ts'
export type { HookChange, HookEntry } from './components/hooks.ts'
export { ImageLibrary, type LibraryImage } from './components/image-library.ts'
export { markdown } from './components/markdown.ts'

export { BaseController } from './http/routing/controller.ts'
export { Delete, Get, Middleware, Patch, Post, Put, Route } from './http/routing/decorators.ts'
export { HttpError } from './http/http-error.ts'
export { localPath, redirect } from './http/redirect.ts'
export { json, type Reply, response } from './http/replies.ts'
export { request } from './http/request.ts'
export type { MiddlewareFunction } from './http/routing/route.ts'
export { hasRoute, route } from './http/routing/routes.ts'
export { session } from './http/session.ts'
export type { UploadedFile } from './http/uploaded-file.ts'
export { validate, ValidationError } from './http/validation/validate.ts'

export { auth, can, user } from './features/auth/auth.ts'
export { Role, User } from './features/auth/entities.ts'
export { permissions } from './features/auth/permissions.ts'
export { users } from './features/auth/users.ts'

export { mm, themeSetting, tt } from './features/themes/active-theme.ts'
export { AbstractThemeLoader, type ThemeViews } from './features/themes/theme-loader.ts'

export { Action, Computed, type Hydrator, Prop } from './features/live/decorators.ts'
export { LiveComponent } from './features/live/live-component.ts'

export { defineWidget } from './features/widgets/define-widget.ts'
export {
  CONTENT_BLOCK,
  type Layout,
  type LayoutTarget,
  type Placement,
  placementsIn,
} from './features/layouts/layout-document.ts'
export { layouts, type Revision } from './features/layouts/layouts.ts'
export { type Draft, draftOf } from './features/layouts/draft.ts'
export { Page, pages } from './features/pages/pages.ts'
export { showLayouts } from './features/layouts/regions.ts'
export { widget } from './features/widgets/render-widget.ts'
export { type Widget, widgets } from './features/widgets/widgets.ts'

export { type AdminLink, adminLinks } from './features/admin/admin-menu.ts'
export { type CatalogueEntry, componentCatalogue } from './features/admin/component-catalogue.ts'
export { FormComponent } from './features/admin/form-component.ts'
export { defineResource, type Resource, resources } from './features/records/resources.ts'

export type { ModuleCommand } from './modules/commands.ts'
export type { Installer } from './modules/installer.ts'
export { modules } from './modules/modules.ts'
export type { ModuleStatus } from './modules/plan.ts'
export { type ModuleExtension, ModuleServiceProvider } from './modules/provider.ts'
export type { Router } from './modules/router.ts'

export { siteSettings } from './features/settings/site-settings.ts'
export { themes, type ThemeStatus } from './features/themes/themes.ts'
