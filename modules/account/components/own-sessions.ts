import { Component, type Markup, ownSessions, view } from 'flute-cms'

const MOST_LISTED = 50

/** The part of the account page that lists where one is signed in. */
export default class OwnSessions extends Component {
  override async render(): Promise<Markup> {
    const all = await ownSessions().list()
    const sessions = all.slice(0, MOST_LISTED)
    return view('account::hooks.sessions', { sessions, unlisted: all.length - sessions.length })
  }
}
