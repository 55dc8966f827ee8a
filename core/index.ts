export { defineEntity, type FilterQuery, type InferEntity } from '@mikro-orm/core'
export { EntityManager } from '@mikro-orm/knex'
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
export { paginate, Paginator } from './database/paginator.ts'
export { invalidate, remember } from './database/remember.ts'
export { rep, transaction } from './database/repositories.ts'
export { containing } from './database/search.ts'
export { settings } from './database/stored-settings.ts'
export { formatDate, formatNumber } from './i18n/formats.ts'
export { __, inVisitorsLanguage, locale } from './i18n/translator.ts'
export { Refusal } from './settings/conversions.ts'
export type { FieldType } from './settings/field-types.ts'
export type { Field, FieldSchema, FieldTypes } from './settings/fields.ts'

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

export { BaseController } from './http/controller.ts'
export { Delete, Get, Middleware, Patch, Post, Put, Route } from './http/decorators.ts'
export { HttpError } from './http/http-error.ts'
export { localPath, redirect } from './http/redirect.ts'
export { json, type Reply, response } from './http/replies.ts'
export { request } from './http/request.ts'
export type { MiddlewareFunction } from './http/route.ts'
export { hasRoute, route } from './http/routes.ts'
export { session } from './http/session.ts'
export type { UploadedFile } from './http/uploaded-file.ts'
export { validate, ValidationError } from './http/validation/validate.ts'

export { auth, can, user } from './auth/auth.ts'
export { Role, User } from './auth/entities.ts'
export { permissions } from './auth/permissions.ts'
export { users } from './auth/users.ts'

export { mm, themeSetting, tt } from './themes/active-theme.ts'
export { AbstractThemeLoader, type ThemeViews } from './themes/theme-loader.ts'

export { Action, Computed, type Hydrator, Prop } from './live/decorators.ts'
export { LiveComponent } from './live/live-component.ts'

export { defineWidget } from './widgets/define-widget.ts'
export {
  CONTENT_BLOCK,
  type Layout,
  type LayoutTarget,
  type Placement,
  placementsIn,
} from './widgets/layout-document.ts'
export { layouts, type Revision } from './widgets/layouts.ts'
export { type Draft, draftOf } from './widgets/draft.ts'
export { Page, pages } from './widgets/pages.ts'
export { showLayouts } from './widgets/regions.ts'
export { widget } from './widgets/render-widget.ts'
export { type Widget, widgets } from './widgets/widgets.ts'

export { type AdminLink, adminLinks } from './admin/admin-menu.ts'
export { type CatalogueEntry, componentCatalogue } from './admin/component-catalogue.ts'
export { FormComponent } from './admin/form-component.ts'
export { defineResource, type Resource, resources } from './admin/resources.ts'

export type { ModuleCommand } from './modules/commands.ts'
export type { Installer } from './modules/installer.ts'
export { modules } from './modules/modules.ts'
export type { ModuleStatus } from './modules/plan.ts'
export { type ModuleExtension, ModuleServiceProvider } from './modules/provider.ts'
export type { Router } from './modules/router.ts'

export { siteSettings } from './site/site-settings.ts'
export { themes, type ThemeStatus } from './site/themes.ts'
