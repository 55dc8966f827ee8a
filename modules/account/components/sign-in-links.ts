import { Component, type Markup, view } from 'flute-cms'
import { canRegister } from '../members/registration.ts'

/** The other ways in, for under the form of signing in. */
export default class SignInLinks extends Component {
  override async render(): Promise<Markup> {
    return view('account::partials.sign-in-links', { canRegister: await canRegister() })
  }
}
