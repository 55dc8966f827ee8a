import { ModuleServiceProvider } from 'flute-cms'

export default class WidgetsProvider extends ModuleServiceProvider {
  override async boot(): Promise<void> {
    this.addAdminLink({
      label: 'widgets.title',
      description: 'widgets.lead',
      route: 'widgets.index',
      icon: 'blocks',
      permission: 'widgets.place',
    })
    await this.bootstrapModule()
  }
}
