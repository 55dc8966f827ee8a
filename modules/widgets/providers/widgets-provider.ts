import { ModuleServiceProvider } from 'flute-cms'

export default class WidgetsProvider extends ModuleServiceProvider {
  override async boot(): Promise<void> {
    this.addPermission('widgets.html', 'widgets.html.permission')
    this.loadScss('assets/widgets.scss')
    await this.bootstrapModule()
  }
}
