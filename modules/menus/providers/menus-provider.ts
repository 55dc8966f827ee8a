import { type Container, inject, ModuleServiceProvider } from 'flute-cms'
import { PlacedMenus } from '../links.ts'
import { MENUS } from '../resources/menus.ts'

export default class MenusProvider extends ModuleServiceProvider {
  override register(container: Container): void {
    container.scoped(PlacedMenus)
  }

  override async boot(): Promise<void> {
    this.addPermission('menus.manage', 'menus.permission')
    this.addResource(MENUS)
    this.addHelper('menu', (place: string) => inject(PlacedMenus).at(place))
    await this.bootstrapModule()
  }
}
