import { Component, type Markup, secondFactors, user, type User, view } from 'flute-cms'

/** In another user's form: that they have a second factor, and the way to reset it. */
export default class ManagedFactor extends Component {
  account?: User = undefined

  override async render(): Promise<Markup | null> {
    const { account } = this
    if (!account || account.id === user()?.id) return null
    const { isOn } = await secondFactors().of(account)
    return isOn ? view('account::factor.managed', { account }) : null
  }
}
