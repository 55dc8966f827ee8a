import { ModuleServiceProvider } from 'flute-cms'
import { EMBED_ADDRESS } from '../embeds/address.ts'

export default class WidgetsProvider extends ModuleServiceProvider {
  override async boot(): Promise<void> {
    this.addPermission('widgets.html', 'widgets.html.permission')
    this.addFieldType('widgets-embed', EMBED_ADDRESS)
    this.loadScss('assets/widgets.scss')
    await this.bootstrapModule()
  }
}
