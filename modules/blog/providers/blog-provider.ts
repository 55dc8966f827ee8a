import { ModuleServiceProvider } from 'flute-cms'
import { ARTICLES } from '../resources/articles.ts'
import { CATEGORIES } from '../resources/categories.ts'
import { SEED_COMMAND } from '../seed-command.ts'

export default class BlogProvider extends ModuleServiceProvider {
  override register(): void {
    this.addSettings({
      perPage: { type: 'number', label: 'blog.settings.per_page', default: 10, min: 1, max: 100 },
      related: { type: 'boolean', label: 'blog.settings.related', default: true },
    })
  }

  override async boot(): Promise<void> {
    this.loadScss('assets/blog.scss')
    this.addPermission('blog.manage', 'blog.permission')
    this.addCommand(SEED_COMMAND)
    this.addResource(ARTICLES)
    this.addResource(CATEGORIES)
    this.addHook('layout.head', { name: 'blog-feed', view: 'blog::hooks.feed-link' })
    this.addHook('layout.navigation', { name: 'blog', view: 'blog::hooks.nav-link' })
    this.addHook('blog.article.footer', {
      name: 'back',
      view: 'blog::hooks.back-link',
      priority: -100,
    })
    await this.bootstrapModule()
  }
}
