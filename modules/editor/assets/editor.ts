import { watchPanel } from './scripts/dragging.ts'
import { restoreOutlineFocus, watchFocus } from './scripts/focus.ts'
import { decorate } from './scripts/marks.ts'
import { Stage } from './scripts/stage.ts'
import { call, root, state } from './scripts/state.ts'

import './scripts/keys.ts'
import './scripts/unsaved.ts'

let shown = ''

function refresh(stage: Stage): void {
  const { gone, asking, selected, aimed } = state()
  if (gone) return
  void stage.show()
  restoreOutlineFocus()
  const now = asking || selected || (aimed ? `into ${aimed}` : '')
  // The button that was pressed has gone, so the keyboard goes on from the panel's heading.
  const isAdrift = document.activeElement === document.body
  const isNew = now !== shown
  if (asking ? isNew || isAdrift : isNew && (isAdrift || aimed))
    document.querySelector<HTMLElement>('[data-heading]')?.focus()
  shown = now
}

const holder = document.getElementById('editor-stage')
if (holder) {
  const stage = new Stage(holder, decorate)
  addEventListener('yoyo:updated', ({ target }) => target === root() && refresh(stage))
  watchPanel(stage)
  watchFocus(document)
  refresh(stage)
}

// Any call first sends what was typed in the settings, and only then is it known whether that was taken.
addEventListener('click', async ({ target }) => {
  if (!(target as Element).closest('#editor-publish') || !(await call('refresh'))) return
  const wrong = root().querySelector<HTMLElement>('[aria-invalid=true], form .card--warning')
  for (let fold = wrong?.closest('details'); fold; fold = fold.parentElement!.closest('details'))
    fold.open = true
  wrong?.focus()
  await call('publish', !wrong)
})
