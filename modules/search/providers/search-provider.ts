import { ModuleServiceProvider } from 'flute-cms'

export default class SearchProvider extends ModuleServiceProvider {
  override async boot(): Promise<void> {
    await this.bootstrapModule()
  }
}
