import { __, type ApiTokens, apiTokens, Component, permissions, user } from 'flute-cms'

/** The signed-in user's API tokens, each with Revoke. */
export default class ApiTokenList extends Component {
  tokens: Awaited<ReturnType<ApiTokens['list']>> = []

  override async mount(): Promise<void> {
    const account = user()
    if (account) this.tokens = await apiTokens(account).list()
  }

  rightsOf(keys: string[]): string {
    if (keys.includes('*')) return __('account-tokens.all')
    const labels = keys.map((key) => permissions().find((each) => each.key === key)?.label ?? key)
    return labels.map((label) => __(label)).join(', ') || __('account-tokens.none')
  }
}
