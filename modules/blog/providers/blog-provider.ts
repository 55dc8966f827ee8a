import { ModuleServiceProvider } from 'flute-cms'

export default class BlogProvider extends ModuleServiceProvider {
  override register(): void {
    this.addConfig({ perPage: 10 })
  }

  override async boot(): Promise<void> {
    this.loadScss('assets/blog.scss')
    this.addHook('layout.navigation', { name: 'blog', view: 'blog::hooks.nav-link' })
    this.addHook('blog.article.footer', {
      name: 'back',
      view: 'blog::hooks.back-link',
      priority: -100,
    })
    await this.bootstrapModule()
  }
}
