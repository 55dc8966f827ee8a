import { adminLinks, ModuleServiceProvider } from 'flute-cms'

export default class AdminProvider extends ModuleServiceProvider {
  override async boot(): Promise<void> {
    this.addPermission('admin.access', 'admin.permission')
    this.addAdminLink({
      label: 'admin.dashboard.title',
      route: 'admin.dashboard',
      icon: 'layout-dashboard',
    })
    this.addHelper('adminLinks', adminLinks)
    await this.bootstrapModule()
  }
}
