import { type Reply, response, view } from 'flute-cms'

export const NEW_PASSWORD = 'required|string|min-str-len:8|max-str-len:256'
export const LABELS = {
  labels: { email: 'messages.email', name: 'messages.name', password: 'messages.password' },
}

/** The page of a link that does not work, which says how to get another. */
export const linkIsGone = (kind: 'reset' | 'join' | 'email' | 'register'): Reply =>
  response(view('account::pages.link-gone', { kind }), 410)
