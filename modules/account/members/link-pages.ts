import { __, redirect, type Reply, response, route, view } from 'flute-cms'

export const NEW_PASSWORD = 'required|string|min-str-len:8|max-str-len:256'
export const LABELS = {
  labels: { email: 'messages.email', name: 'messages.name', password: 'messages.password' },
}

/** The page of a link that does not work, which says how to get another. */
export const linkIsGone = (kind: 'reset' | 'join' | 'email' | 'register'): Reply =>
  response(view('account::pages.link-gone', { kind }), 410)

/** Where a link ends once a password is chosen: the sign-in page, with the email filled in. */
export const toSignIn = (email: string, phrase: string): Reply =>
  redirect(route('login')).withInput({ email }).with('success', __(phrase))
