import { ModuleServiceProvider, route, users } from 'flute-cms'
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
    await this.bootstrapModule()
  }
}
