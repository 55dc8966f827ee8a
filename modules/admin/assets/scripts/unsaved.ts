import { delegate } from './delegate.ts'

const GUARDED = 'form[data-unsaved-warning]'

/** The ids of the forms that have been edited since they were last saved. */
const edited = new Set<string>()

delegate('input', GUARDED, ({ id }) => edited.add(id))
delegate('click', `${GUARDED} .repeat button`, (button) => edited.add(button.closest('form')!.id))

addEventListener('form:saved', ({ target }) =>
  edited.delete(((target as Element).querySelector(GUARDED) ?? (target as Element)).id),
)
addEventListener('yoyo:redirect', () => edited.clear())
addEventListener('beforeunload', (event) => edited.size > 0 && event.preventDefault())

delegate<HTMLFormElement, 'keydown'>('keydown', GUARDED, (form, event) => {
  if (event.key !== 's' || !(event.ctrlKey || event.metaKey)) return
  event.preventDefault()
  form.requestSubmit()
})

addEventListener('form:moved', (event) =>
  history.replaceState(null, '', (event as CustomEvent).detail),
)
