// Tells the admin of settings that are not in the draft: those not sent, and those refused.
import { call, entryOf, root, state } from './state.ts'

let unsent = false
let refused: { placement: string; label: string } | undefined

const showFailure = (failed: boolean): boolean =>
  document.body.classList.toggle('is-unsaved', failed)

addEventListener('input', ({ target }) => {
  unsent ||= Boolean((target as Element).closest('#editor-panel form'))
})

addEventListener('yoyo:updated', ({ target }) => {
  unsent &&= target === root() && Boolean(root().querySelector('form'))
  if (!unsent) showFailure(false)

  const { selected } = state()
  if (refused && refused.placement !== selected && entryOf(refused.placement))
    void call('dropped', refused.label)
  const label = root()
    .querySelector('[aria-invalid=true], .card--warning .control')
    ?.closest('.control')
    ?.querySelector('label, legend, strong, h3')
    ?.textContent?.trim()
  refused = label ? { placement: selected, label } : undefined
})

addEventListener('yoyo:failed', () => showFailure(unsent))
// The page or its draft may have been changed meanwhile, in another tab.
document.addEventListener('visibilitychange', () => document.hidden || call('refresh'))
addEventListener('online', () => unsent && call('refresh'))
addEventListener('beforeunload', (event) => unsent && event.preventDefault())
