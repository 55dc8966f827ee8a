import { delegate } from './delegate.ts'
import { shortcutOf } from './shortcuts.ts'

const GUARDED = 'form[data-unsaved-warning]'
/** A page that is still there after so many milliseconds may be staying, as it does for a download. */
const LEAVING_TIME = 3000

/** The ids of the forms that have been edited since they were last saved. */
const edited = new Set<string>()

delegate('input', GUARDED, ({ id }) => edited.add(id))
delegate('click', `${GUARDED} .repeat button`, (button) => edited.add(button.closest('form')!.id))

/** The ids of the guarded forms of the live component that an event comes from. */
function formsOf({ target }: Event): string[] {
  const root = target as Element
  return [root, ...root.querySelectorAll(GUARDED)].map(({ id }) => id)
}

/** What a live component says has happened since the update that is now answered was asked for. */
interface Since {
  edited: boolean
  calls: string[]
  effects: { name: string }[]
}

const sinceOf = (event: Event): Since => (event as CustomEvent<Since>).detail

const hasNewerEdits = ({ edited, calls }: Since): boolean =>
  edited || calls.some((call) => /^(add|remove|move)Row\b/.test(call))

/** The components in which more was entered while their last update was under way. */
const ahead = new WeakSet<EventTarget>()

addEventListener('yoyo:updated', (event) => {
  ahead[hasNewerEdits(sinceOf(event)) ? 'add' : 'delete'](event.target!)
})

addEventListener('form:saved', (event) => {
  if (!ahead.has(event.target!)) for (const id of formsOf(event)) edited.delete(id)
  // "Saved." must not seem to speak for the page's other forms.
  for (const note of document.querySelectorAll<HTMLElement>('[data-unsaved-note]'))
    note.hidden = !edited.has(note.closest('form')!.id)
})

/** Plain forms that have been typed in. They hold up only a departure that another form causes. */
const typedIn = new Set<HTMLFormElement>()
let leavesByForm = false

delegate<HTMLFormElement, 'input'>('input', 'form[method="post" i]:not(dialog *)', (form) =>
  typedIn.add(form),
)

addEventListener('submit', (event) => {
  typedIn.delete(event.target as HTMLFormElement)
  leavesByForm = !event.defaultPrevented
})

addEventListener('yoyo:redirect', (event) => {
  const since = sinceOf(event)
  const isSaved = since.effects.some(({ name }) => name === 'form:saved')
  if (isSaved && event.cancelable && hasNewerEdits(since)) return event.preventDefault()
  for (const id of formsOf(event)) edited.delete(id)
  leavesByForm = true
  if (!isSaved) return
  // Whatever is typed while the next page loads would go with this one.
  const root = event.target as HTMLElement
  root.inert = true
  setTimeout(() => (root.inert = false), LEAVING_TIME)
})

addEventListener('beforeunload', (event) => {
  const losesTyping = leavesByForm && [...typedIn].some(({ isConnected }) => isConnected)
  leavesByForm = false
  if (losesTyping || [...edited].some((id) => document.getElementById(id))) event.preventDefault()
})

// The back/forward cache brings a screen back as it was left, and only typing is worth that.
addEventListener('pageshow', ({ persisted }) => {
  if (!persisted) return
  leavesByForm = true
  const losesNothing = dispatchEvent(new Event('beforeunload', { cancelable: true }))
  if (losesNothing) location.reload()
})

/** While a record has a draft, a key only adds to that. It takes the button to publish it. */
const OPEN_DRAFT = '[data-open-draft]'
const SENDS_ON_ENTER = 'select, input:not([type=button], [type=submit], [type=file], [type=color])'

// On the window, so that a control which has its own use for Enter comes first.
addEventListener('keydown', (event) => {
  if (event.key !== 'Enter' || event.defaultPrevented || event.isComposing) return
  const control = event.target as HTMLInputElement
  if (!control.matches?.(SENDS_ON_ENTER) || !control.form?.matches(`${OPEN_DRAFT} ${GUARDED}`))
    return
  event.preventDefault()
  void window.Yoyo.call(control.form, 'saveDraft')
})

document.addEventListener('keydown', (event) => {
  if (shortcutOf(event) !== 's') return
  const all = document.querySelectorAll<HTMLFormElement>(GUARDED)
  const isAlone = all.length === 1 && !document.querySelector('dialog[open]')
  const form = (event.target as Element).closest?.<HTMLFormElement>(GUARDED) ?? (isAlone && all[0])
  if (!form) return
  event.preventDefault()
  if (form.closest(OPEN_DRAFT)) void window.Yoyo.call(form, 'saveDraft')
  else form.requestSubmit()
})

addEventListener('form:moved', (event) =>
  history.replaceState(null, '', (event as CustomEvent).detail),
)
