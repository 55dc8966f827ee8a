import path from 'node:path'
import { Assets } from '../assets/assets.ts'
import type { ComponentClass, FunctionComponent } from '../components/component.ts'
import { Components } from '../components/components.ts'
import { type HookChange, type HookEntry, Hooks } from '../components/hooks/hooks.ts'
import type { ServiceKey } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import { isFile } from '../kernel/files.ts'
import { isInside } from '../kernel/paths.ts'
import type { Directive } from '../views/directive.ts'
import { guardedDirective, guardedHelper } from '../views/guarded-words.ts'
import { Views } from '../views/views.ts'

/** What modules and themes alike can add to pages. */
export abstract class ViewContributions {
  /** A path inside the module's or the theme's folder. */
  abstract path(...parts: string[]): string

  /** @internal The namespace of its views, components and assets. */
  protected abstract readonly namespace: string

  /** @internal */
  protected abstract contribute<Registry>(
    registry: ServiceKey<Registry>,
    add: (registry: Registry, owner: string) => void,
  ): void

  /** Puts a style sheet, SCSS or CSS, on every page of the site. */
  loadScss(name: string): void {
    this.#loadAsset(name)
  }

  /** Puts a script, TypeScript or JavaScript, on every page of the site. */
  loadScript(name: string): void {
    this.#loadAsset(name)
  }

  /** Puts a meta tag on every page that does not set its own with `@meta`. */
  addMeta(name: string, content: string): void {
    this.contribute(Assets, (assets) => assets.siteWideMeta.set(name, content))
  }

  addDirective(directive: Directive): void {
    this.contribute(Views, (views, owner) =>
      views.learn(owner, { directives: [guardedDirective(directive, owner)] }),
    )
  }

  /** Shares a function or a value with every template. */
  addHelper(name: string, value: unknown): void {
    this.contribute(Views, (views, owner) =>
      views.learn(owner, { helpers: { [name]: guardedHelper(name, value, owner) } }),
    )
  }

  /** Adds a component that is not in `components/`. */
  addComponent(name: string, component: ComponentClass | FunctionComponent): void {
    this.contribute(Components, (components) => components.add(this.namespace, name, component))
  }

  /**
   * Shows a view or a component wherever a template has that `@hook`.
   * @example this.addHook('blog.article.footer', { name: 'share', view: 'shop::share', priority: 10 })
   */
  addHook(hook: string, entry: HookEntry): void {
    this.contribute(Hooks, (hooks, owner) => hooks.add(hook, entry, owner))
  }

  /**
   * Disables, replaces or reorders an entry, whoever adds it and whenever.
   * @example this.changeHook('blog.article.footer', 'share', { enabled: false })
   */
  changeHook(hook: string, name: string, change: HookChange): void {
    this.contribute(Hooks, (hooks, owner) => hooks.change(hook, name, change, owner))
  }

  #loadAsset(name: string): void {
    const [file, folder] = [this.path(name), this.path('assets')]
    this.contribute(Assets, (assets, owner) => {
      if (!isFile(file)) {
        const hint = 'The path starts at its folder, as in assets/shop.scss.'
        throw new FluteError('E_ASSET_MISSING', `"${owner}" has no file "${name}".`, { hint })
      }
      // By its name, so that a theme can replace it.
      const reference =
        isInside(folder, file) && `${this.namespace}::${path.relative(folder, file)}`
      assets.siteWide.push({ owner, locate: () => (reference ? assets.find(reference) : file) })
    })
  }
}
