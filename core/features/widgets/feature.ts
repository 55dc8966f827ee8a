import { Names } from '../../kernel/names/names.ts'
import type { Feature } from '../feature.ts'
import { PLACE_WIDGETS, widget } from './render-widget.ts'
import { Widgets } from './widgets.ts'

/** The blocks that admins can place on pages. */
export const WIDGETS_FEATURE: Feature = {
  register(add, container) {
    container.value(Widgets, new Widgets(container.get(Names)))
    add.addPermission(PLACE_WIDGETS, 'messages.place_widgets')
    add.addHelper('widget', widget)
    add.addNameCheck('widget', (name, scope) => void scope.get(Widgets).require(name))
  },
}
