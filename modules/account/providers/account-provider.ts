import { ModuleServiceProvider, route, users } from 'flute-cms'
import { ROLES } from '../resources/roles.ts'
import { USERS } from '../resources/users.ts'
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
    this.addResource(USERS)
    this.addResource(ROLES)
    this.addHook('admin.person', { name: 'account', view: 'account::hooks.person' })
    await this.bootstrapModule()
  }
}
