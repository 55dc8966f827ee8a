import { watchPanel } from './scripts/dragging.ts'
import { decorate } from './scripts/marks.ts'
import { Stage } from './scripts/stage.ts'
import { call, root, state } from './scripts/state.ts'

import './scripts/keys.ts'
import './scripts/unsaved.ts'

const stage = new Stage(document.getElementById('editor-stage')!, decorate)
let selected = ''

function refresh(): void {
  void stage.show()
  const now = state().selected
  // The button that was pressed has gone, so the keyboard goes on from the settings.
  if (now !== selected && document.activeElement === document.body)
    document.querySelector<HTMLElement>('[data-heading]')?.focus()
  selected = now
}

addEventListener('yoyo:updated', ({ target }) => target === root() && refresh())
watchPanel(stage)
refresh()

// Any call first sends what was typed in the settings, and only then is it known whether that was taken.
addEventListener('click', async ({ target }) => {
  if (!(target as Element).closest('#editor-publish') || !(await call('refresh'))) return
  const wrong = root().querySelector<HTMLElement>('[aria-invalid=true]')
  for (let fold = wrong?.closest('details'); fold; fold = fold.parentElement!.closest('details'))
    fold.open = true
  wrong?.focus()
  await call('publish', !wrong)
})
