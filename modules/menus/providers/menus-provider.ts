import { ModuleServiceProvider } from 'flute-cms'
import { menuAt } from '../links.ts'
import { moveLinks } from '../move-links.ts'
import { MENUS } from '../resources/menus.ts'

export default class MenusProvider extends ModuleServiceProvider {
  override async boot(): Promise<void> {
    this.addPermission('menus.manage', 'menus.permission')
    this.addResource(MENUS)
    this.addHelper('menu', menuAt)
    this.listen('address.changed', moveLinks)
    await this.bootstrapModule()
  }
}
