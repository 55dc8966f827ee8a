import { Component, type Markup, secondFactors, user, view } from 'flute-cms'

/** The part of the account page that tells of one's second factor. */
export default class OwnFactor extends Component {
  override async render(): Promise<Markup | null> {
    const account = user()
    return account && view('account::factor.section', await secondFactors().of(account))
  }
}
