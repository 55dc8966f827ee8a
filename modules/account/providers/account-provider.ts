import { ModuleServiceProvider, route, users } from 'flute-cms'
import { REGISTRATION_SETTINGS } from '../members/registration-settings.ts'
import { ROLES } from '../resources/roles.ts'
import { USERS } from '../resources/users.ts'
import { ADMIN_REQUIREMENT, ROLE_REQUIREMENT } from '../second-factor/requirement.ts'
import { tellOwner } from '../second-factor/tell-owner.ts'
import { issueSetupToken } from '../setup-token.ts'

export default class AccountProvider extends ModuleServiceProvider {
  override async boot(): Promise<void> {
    this.listen('server.started', async ({ notices }) => {
      if (await users().hasAdmin()) return
      const link = route('setup', { token: await issueSetupToken() }, { absolute: true })
      notices.push(
        `This site has no admin yet. Open this link to create one; it works once:\n${link}`,
      )
    })
    this.addPermission('users.manage', 'account.users.permission')
    this.addPermission('roles.manage', 'account.roles.permission')
    this.addHook('admin.list.actions', { name: 'invite', view: 'account::hooks.invite-button' })
    this.addHook('admin.record.footer', { name: 'user-links', view: 'account::hooks.user-links' })
    this.addHook('account.sections', {
      name: 'delete',
      view: 'account::hooks.delete-account',
      priority: -100,
    })
    for (const entry of REGISTRATION_SETTINGS) this.addHook('app.settings.form', entry)
    this.addResource(USERS)
    this.addResource(ROLES)
    this.#addSecurity()
    this.addHook('admin.person', { name: 'account', view: 'account::hooks.person' })
    this.addHook('account.sections', {
      name: 'api-tokens',
      component: 'account::api-tokens',
      priority: 10,
    })
    await this.bootstrapModule()
  }

  #addSecurity(): void {
    this.addHook('account.sections', {
      name: 'second-factor',
      component: 'account::own-factor',
      priority: 30,
    })
    this.addHook('account.sections', {
      name: 'sessions',
      component: 'account::own-sessions',
      priority: 20,
    })
    this.addHook('account.users.form', {
      name: 'second-factor',
      view: 'account::hooks.user-factor',
    })
    this.addHook('account.roles.form', ROLE_REQUIREMENT)
    this.addHook('app.settings.form', ADMIN_REQUIREMENT)
    this.listen('account.changed', tellOwner)
  }
}
