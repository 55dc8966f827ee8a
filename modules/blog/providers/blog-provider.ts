import { ModuleServiceProvider } from 'flute-cms'

export default class BlogProvider extends ModuleServiceProvider {
  override register(): void {
    this.addConfig({ perPage: 10 })
  }

  override async boot(): Promise<void> {
    this.loadScss('assets/blog.scss')
    await this.bootstrapModule()
  }
}
