import { Mistakes } from '../../kernel/mistakes/mistakes.ts'
import { Views } from '../../views/views.ts'
import type { Feature } from '../feature.ts'
import { Watcher } from './watcher.ts'

/** In development, says of each template that renders what `flute check` would, and what only a render shows. */
export const WARNINGS_FEATURE: Feature = {
  register(_, container) {
    const views = container.get(Views)
    if (!views.options.development) return
    const watcher = (views.watcher = new Watcher(container, container.get(Mistakes)))
    views.templates.onRender = (frame) => watcher.template(frame)
  },
}
