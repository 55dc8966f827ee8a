import { type AdminLink, AdminMenu } from '../features/admin/admin-menu.ts'
import type { Resource } from '../features/records/resource.ts'
import { Resources } from '../features/records/resources.ts'
import { SettingSections } from '../features/settings/setting-sections.ts'
import { ViewContributions } from '../features/view-contributions.ts'
import type { FieldType } from '../fields/field-types.ts'
import type { FieldSchema, FieldTypes, ValuesOf } from '../fields/fields.ts'
import type { MiddlewareFunction } from '../http/routing/route.ts'
import { Config } from '../kernel/config.ts'
import { type Container, inject, type ServiceKey } from '../kernel/container.ts'
import type { Events, Listener } from '../kernel/events.ts'
import { isFile } from '../kernel/files.ts'
import { type ModuleCommand, ModuleCommands } from './commands.ts'
import { loadByConvention, loadComponents, loadPhrases } from './conventions.ts'
import { ModuleContext } from './module-context.ts'
import { mountViews } from './other-folders.ts'
import { loadRouteFile } from './route-files.ts'

/** A part of a module that registers itself, after its provider has booted. */
export interface ModuleExtension {
  register(container: Container): void | Promise<void>
}

/**
 * The entry of a module: the one file that says all that the module adds to a site.
 * @example
 * export default class ShopProvider extends ModuleServiceProvider {
 *   override async boot(): Promise<void> {
 *     this.loadScss('assets/shop.scss')
 *     await this.bootstrapModule()
 *   }
 * }
 */
export class ModuleServiceProvider extends ViewContributions {
  extensions: (new () => ModuleExtension)[] = []
  readonly #context = inject(ModuleContext)
  readonly #add = this.#context.registrar
  /** @internal */
  protected readonly namespace = this.#context.key

  /** Binds services and declares config. Runs for every installed module, enabled or not. */
  register(_container: Container): void | Promise<void> {}

  /** Adds everything else. Runs for an enabled module, after every module's `register`. */
  boot(_container: Container): void | Promise<void> {
    return this.bootstrapModule()
  }

  /** Stops what `boot` started. Runs when this build of the site has served its last request. */
  shutdown(): void | Promise<void> {}

  path(...parts: string[]): string {
    return this.#context.path(...parts)
  }

  /** Picks up the module's views, assets, translations, controllers, components, widgets and `routes.ts`. */
  protected bootstrapModule(): Promise<void> {
    const loaded = this.#context.load('conventions', () => loadByConvention(this.#context))
    return isFile(this.path('routes.ts')) ? this.loadRoutesFrom('routes.ts') : loaded
  }

  /** PHP Flute's call for one part of `bootstrapModule()`. It also takes another folder and namespace. */
  protected loadViews(folder?: string, namespace?: string): void {
    if (this.#context.mayContribute()) mountViews(this.#context, folder, namespace)
  }

  /** PHP Flute's call for one part of `bootstrapModule()`. The module is always the provider's own. */
  protected loadTranslations(_module?: string): void {
    if (this.#context.mayContribute()) loadPhrases(this.#context)
  }

  /** PHP Flute's call for one part of `bootstrapModule()`. */
  protected loadComponents(): Promise<void> {
    return this.#context.load('components', () => loadComponents(this.#context))
  }

  /** PHP Flute's call. Flute has loaded a module's entities before it makes the provider. */
  protected loadEntities(): void {}

  /** Adds the routes of a file whose default export takes a `Router`. */
  protected loadRoutesFrom(name: string): Promise<void> {
    const file = this.path(name)
    return this.#context.load(file, () => loadRouteFile(this.#context, file))
  }

  /** Declares the module's section of `flute.config.json`, and returns its values. */
  protected addConfig<Defaults extends Record<string, unknown>>(defaults: Defaults): Defaults {
    return this.#context.container.get(Config).define(this.#context.key, defaults)
  }

  /**
   * Declares settings that admins change in the panel, and returns their values. Call it in
   * `register()`. Elsewhere, read them with `config('<key>.<name>')`.
   */
  protected addSettings<const Schema extends FieldSchema>(schema: Schema): ValuesOf<Schema> {
    return this.#context.container
      .get(SettingSections)
      .declare(this.#context.key, schema) as ValuesOf<Schema>
  }

  /** Adds a type of field for settings, widgets and forms. Merge it into `FieldTypes` too. */
  protected addFieldType<Type extends keyof FieldTypes>(
    name: Type,
    type: FieldType<Type> & { component: string },
  ): void {
    this.#add.addFieldType(name, type as FieldType)
  }

  /** Gives an entity a menu entry in the admin panel, and screens to list, create, edit and delete. */
  protected addResource<T extends object>(resource: Resource<T>): void {
    this.contribute(Resources, (all, key) => all.add(resource as unknown as Resource, key))
  }

  protected listen<Name extends keyof Events>(name: Name, listener: Listener<Name>): void {
    this.#add.listen(name, listener)
  }

  /**
   * Declares a permission that roles can hold. The label is a phrase key or plain text.
   * @param options `forMembers` says that anyone who registers may have it, as one to post comments.
   */
  protected addPermission(
    permission: string,
    label: string,
    options?: { forMembers?: boolean },
  ): void {
    this.#add.addPermission(permission, label, options?.forMembers === true)
  }

  /** Names a middleware, for routes to use as `name` or `name:first,second`. */
  protected addMiddleware(name: string, middleware: MiddlewareFunction): void {
    this.#add.addMiddleware(name, middleware)
  }

  /**
   * Runs a middleware for every request, before the route's own: also for a stored page, a live update
   * and an address that has no page. The user, the language and the body are known by then.
   * @example this.addGlobalMiddleware((context, next) => (context.set('X-Shop', 'open'), next()))
   */
  protected addGlobalMiddleware(middleware: MiddlewareFunction): void {
    this.#add.addGlobalMiddleware(middleware)
  }

  /** Adds an entry to the menu of the admin panel. */
  protected addAdminLink(link: AdminLink): void {
    this.contribute(AdminMenu, (menu) => menu.add(link))
  }

  protected addCommand(command: ModuleCommand): void {
    this.contribute(ModuleCommands, (commands, key) => commands.add(command, key))
  }

  /** @internal */
  protected contribute<Registry>(
    registry: ServiceKey<Registry>,
    add: (registry: Registry, key: string) => void,
  ): void {
    this.#add.contribute(registry, add)
  }
}
