export { z } from 'zod'

export { config } from './kernel/config.ts'
export { type Container, inject, Token } from './kernel/container.ts'
export type { FluteError } from './kernel/errors.ts'
export { emit, type Events } from './kernel/events.ts'
export { type Incident, incidents } from './kernel/incidents.ts'
export { logs } from './kernel/logs.ts'
export { describeError, type Problem } from './kernel/problem.ts'
export { href, url } from './kernel/site-url.ts'
export { env } from './kernel/variables/env.ts'

export { cacheTags, cacheUntil, doNotCache } from './cache/reads.ts'

export { queueConversion } from './assets/conversion-queue.ts'
export { type Uploads, uploads } from './assets/uploads.ts'
export { uprightAnimation } from './assets/upright-animation.ts'
export { Migration } from './database/migration.ts'
export { defineEntity, EntityManager, type FilterQuery, type InferEntity } from './database/orm.ts'
export { paginate, Paginator } from './database/paginator.ts'
export { invalidate, remember } from './database/remember.ts'
export { rep } from './database/repositories.ts'
export { sortedBy } from './database/order.ts'
export { containing } from './database/search.ts'
export { settings, type StoredSettings } from './database/stored-settings.ts'
export type { TableBuilder } from './database/schema/table-builder.ts'
export { transaction, type TransactionOptions } from './database/transaction.ts'
export { app } from './i18n/application.ts'
export { formatDate, formatNumber } from './i18n/formats.ts'
export { __, inVisitorsLanguage, locale, withLocale } from './i18n/translator.ts'
export { Refusal } from './fields/refusal.ts'
export type { FieldType } from './fields/field-types.ts'
export type { Field, FieldSchema, FieldTypes } from './fields/fields.ts'

export type { Code } from './views/compiler/code.ts'
export type { DirectiveBody, Directive } from './views/directive.ts'
export { condition } from './views/directives/conditions.ts'
export { uid } from './views/fragment.ts'
export type { RenderContext } from './views/frame.ts'
export { type Markup, raw } from './views/markup.ts'
export { renderString, view, type View } from './views/view.ts'

export { type Child, Component } from './components/component.ts'
export { component, h } from './components/elements.ts'
export type { HookChange, HookEntry } from './components/hooks/hooks.ts'
export { ImageLibrary, type LibraryImage } from './components/image-library.ts'
export { markdown } from './components/markdown.ts'

export { BaseController } from './http/routing/controller.ts'
export { Delete, Get, Middleware, Patch, Post, Put, Route } from './http/routing/decorators.ts'
export type { ErrorBag } from './http/feedback.ts'
export { HttpError } from './http/http-error.ts'
export { localPath, type Redirect, redirect } from './http/redirect.ts'
export { json, type Reply, type Response, response } from './http/replies.ts'
export { type Request, request } from './http/request.ts'
export type { MiddlewareFunction } from './http/routing/route.ts'
export { hasRoute, route } from './http/routing/routes.ts'
export { type Session, session } from './http/session.ts'
export { throttle } from './http/throttle.ts'
export type { UploadedFile } from './http/uploaded-file.ts'
export { validate, ValidationError } from './http/validation/validate.ts'

export { defineJob, type Job, type JobAttempt } from './features/jobs/define-job.ts'
export { dispatch } from './features/jobs/dispatch.ts'
export { type Jobs, jobs } from './features/jobs/jobs.ts'

export { type Auth, auth, can, user } from './features/auth/auth.ts'
export { canVisit } from './features/auth/guards.ts'
export { Role, User } from './features/auth/entities.ts'
export { defineLink, type OneTimeLink } from './features/auth/one-time-link.ts'
export { permissions } from './features/permissions.ts'
export { type Users, users } from './features/auth/users.ts'

export { type Mail, mail } from './features/mail/mail.ts'
export { canSendMail } from './features/mail/mail-setup.ts'
export { type Mailer, mailer } from './features/mail/mailer.ts'

export type { ViewContributions } from './features/view-contributions.ts'
export { mm, themeSetting, tt } from './features/themes/active-theme.ts'
export { AbstractThemeLoader, type ThemeViews } from './features/themes/theme-loader.ts'

export { Action, Computed, type Hydrator, Prop } from './features/live/decorators.ts'
export { LiveComponent } from './features/live/live-component.ts'

export { defineWidget } from './features/widgets/define-widget.ts'
export {
  CONTENT_BLOCK,
  type Layout,
  type LayoutTarget,
  placementsIn,
} from './features/layouts/layout-document.ts'
export { type Layouts, layouts, type Revision } from './features/layouts/layouts.ts'
export { type Draft, draftOf } from './features/layouts/drafts/draft.ts'
export { type EditedPage, editedPage } from './features/editing/edited-page.ts'
export { Page, type Pages, pages } from './features/pages/pages.ts'
export { showLayouts } from './features/layouts/regions.ts'
export type { Placement } from './features/widgets/placement.ts'
export type { WidgetInterface } from './features/widgets/widget-class.ts'
export { widget } from './features/widgets/render-widget.ts'
export { type Widget, type Widgets, widgets } from './features/widgets/widgets.ts'

export { type AdminLink, adminLinks } from './features/admin/admin-menu.ts'
export { type CatalogueEntry, componentCatalogue } from './features/admin/component-catalogue.ts'
export { FormComponent } from './features/admin/form-component.ts'
export { type HookedForm, hookedForm } from './features/admin/hooked-form.ts'
export type { RecordQuery } from './features/records/list-records.ts'
export { records, type Records } from './features/records/records.ts'
export { defineResource, type Resource } from './features/records/resource.ts'
export { resources } from './features/records/resources.ts'

export type { ModuleCommand } from './modules/commands.ts'
export type { Installer } from './modules/installer.ts'
export { type Modules, modules } from './modules/modules.ts'
export type { ModuleStatus } from './modules/plan.ts'
export {
  type ModuleExtension,
  type ModuleExtension as ModuleExtensionInterface,
  ModuleServiceProvider,
} from './modules/provider.ts'
export { router } from './modules/route-files.ts'
export type { RouteBuilder, Router } from './modules/router.ts'

export { type SiteSettings, siteSettings } from './features/settings/site-settings.ts'
export { type Themes, themes, type ThemeStatus } from './features/themes/themes.ts'
