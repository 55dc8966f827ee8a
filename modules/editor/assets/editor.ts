import { watchPanel } from './scripts/dragging.ts'
import { decorate } from './scripts/marks.ts'
import { Stage } from './scripts/stage.ts'
import { root, state } from './scripts/state.ts'

import './scripts/keys.ts'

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
