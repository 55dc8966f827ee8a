import { type AdminLink, adminLinks, ModuleServiceProvider } from 'flute-cms'
import { modulesOutOfReach } from '../module-list.ts'

const LINKS: AdminLink[] = [
  { label: 'admin.dashboard.title', route: 'admin.dashboard', icon: 'layout-dashboard' },
  {
    label: 'admin.themes.title',
    description: 'admin.themes.lead',
    route: 'admin.themes',
    icon: 'palette',
    section: 'design',
    permission: 'themes.manage',
  },
  {
    label: 'admin.settings.title',
    description: 'admin.settings.lead',
    route: 'admin.settings',
    icon: 'settings',
    section: 'system',
    permission: 'settings.manage',
  },
  {
    label: 'admin-mail.title',
    description: 'admin-mail.lead',
    route: 'admin.mail',
    icon: 'mail',
    section: 'system',
    permission: '*',
  },
  {
    label: 'admin.modules.title',
    description: 'admin.modules.lead',
    route: 'admin.modules',
    icon: 'package',
    section: 'system',
    permission: 'modules.manage',
  },
  {
    label: 'admin-jobs.title',
    description: 'admin-jobs.lead',
    route: 'admin.queue',
    icon: 'timer',
    section: 'system',
    permission: 'queue.manage',
  },
  {
    label: 'admin-activity.title',
    description: 'admin-activity.lead',
    route: 'admin.activity',
    icon: 'history',
    section: 'system',
    permission: 'admin.activity',
  },
  {
    label: 'admin.components.title',
    description: 'admin.components.lead',
    route: 'admin.components',
    icon: 'component',
    section: 'system',
    permission: 'modules.manage',
  },
]

export default class AdminProvider extends ModuleServiceProvider {
  override async boot(): Promise<void> {
    this.addPermission('admin.access', 'admin.permissions.access')
    this.addPermission('settings.manage', 'admin.permissions.settings')
    this.addPermission('modules.manage', 'admin.permissions.modules')
    this.addPermission('queue.manage', 'admin-jobs.permission')
    this.addPermission('admin.activity', 'admin-activity.permission')
    for (const link of LINKS) this.addAdminLink(link)
    this.addHelper('adminLinks', adminLinks)
    this.listen('image.uses', async ({ places }) => {
      places.push(...(await modulesOutOfReach()).map((label) => ({ label, unsearched: true })))
    })
    await this.bootstrapModule()
  }
}
