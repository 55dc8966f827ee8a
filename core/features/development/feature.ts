import { Views } from '../../views/views.ts'
import type { Feature } from '../feature.ts'
import { BAR_STEP, REPORT_ROUTE } from './bar.ts'
import { Tracer } from './tracer.ts'

/** In development, a bar on each page with tools that tell how the page was made. */
export const DEVELOPMENT_FEATURE: Feature = {
  register(add, container) {
    const views = container.get(Views)
    if (!views.options.development) return
    const tracer = new Tracer()
    views.tracer = tracer
    container.value(Tracer, tracer)
    add.addStep(BAR_STEP, 'errors')
    add.addRoute(REPORT_ROUTE)
  },
}
