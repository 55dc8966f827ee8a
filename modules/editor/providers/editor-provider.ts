import { __, layouts, ModuleServiceProvider, route } from 'flute-cms'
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
    this.listen('image.uses', async ({ address, places }) => {
      for (const target of await layouts().holding(address)) {
        const path = /^path:(.*)/s.exec(target)?.[1]
        places.push({
          label: __(path ? 'editor.widget_on' : 'editor.widget_shared', { path }),
          url: route('editor', { page: path }),
        })
      }
    })
    await this.bootstrapModule()
  }
}
