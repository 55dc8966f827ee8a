import { ModuleServiceProvider } from 'flute-cms'
import { PAGES } from '../resources/pages.ts'
import { sitePages } from '../site-pages.ts'

export default class EditorProvider extends ModuleServiceProvider {
  override async boot(): Promise<void> {
    this.addResource(PAGES)
    this.addAdminLink({
      label: 'editor.title',
      description: 'editor.lead',
      route: 'editor',
      icon: 'layout-template',
      section: 'design',
      permission: 'widgets.place',
    })
    this.addHook('editor.pages.form', {
      name: 'open',
      view: 'editor::hooks.open-editor',
      after: 'path',
    })
    this.addHook('admin.dialogs', {
      name: 'addresses',
      view: 'editor::hooks.addresses',
      props: { sitePages },
    })
    await this.bootstrapModule()
  }
}
