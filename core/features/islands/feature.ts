import { RenderIsland } from '../../components/island-reference.ts'
import type { Feature } from '../feature.ts'
import { islandProblems } from './check-islands.ts'
import { renderIsland } from './render-island.ts'

/** Components that render on the server, and come alive in the browser on Preact. */
export const ISLANDS_FEATURE: Feature = {
  register(add, container) {
    container.value(RenderIsland, renderIsland)
    add.addCheck({ forEveryTheme: true, run: islandProblems })
  },
}
