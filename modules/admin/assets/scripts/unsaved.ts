import { delegate } from './delegate.ts'

const GUARDED = 'form[data-unsaved-warning]'

/** The ids of the forms that have been edited since they were last saved. */
const edited = new Set<string>()

delegate('input', GUARDED, ({ id }) => edited.add(id))
delegate('click', `${GUARDED} .repeat button`, (button) => edited.add(button.closest('form')!.id))

/** The ids of the guarded forms of the live component that an event comes from. */
function formsOf({ target }: Event): string[] {
  const root = target as Element
  return [root, ...root.querySelectorAll(GUARDED)].map(({ id }) => id)
}

addEventListener('form:saved', (event) => {
  for (const id of formsOf(event)) edited.delete(id)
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
  for (const id of formsOf(event)) edited.delete(id)
  leavesByForm = true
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

delegate<HTMLFormElement, 'keydown'>('keydown', GUARDED, (form, event) => {
  if (event.key !== 's' || !(event.ctrlKey || event.metaKey)) return
  event.preventDefault()
  form.requestSubmit()
})

addEventListener('form:moved', (event) =>
  history.replaceState(null, '', (event as CustomEvent).detail),
)
