import { Token } from '../kernel/container.ts'
import type { ComponentCall } from './component-call.ts'
import type { ComponentDefinition } from './component-definition.ts'

export const ISLAND_FILE = /\.island\.tsx$/

/** `bin/island-stand-in.js` marks its functions with this too. */
const ISLAND = Symbol.for('flute.island')

/** One export of an island's file. */
export interface IslandReference {
  file: string
  exported: string
  /** The file also loads as an ordinary component, so this name is new, and any other claim to it wins. */
  givesWay?: boolean
}

/** `written` has the stack of the code that made the element, where no template did. */
export const RenderIsland = new Token<
  (island: IslandReference, call: ComponentCall, written?: Error) => Promise<string>
>('RenderIsland')

/** The island that a function component stands for, if any. */
export const islandOf = (component: unknown): IslandReference | undefined =>
  (component as { [ISLAND]?: IslandReference } | undefined)?.[ISLAND]

export const islandIn = (definition?: ComponentDefinition): IslandReference | undefined =>
  definition?.kind === 'function' ? islandOf(definition.render) : undefined

/** A function component that is known by its mark, and never called. */
const standInFor = (island: IslandReference): (() => null) =>
  Object.assign(() => null, { [ISLAND]: island })

/**
 * The name for a file's ordinary components. An island's has no `.island`. A file with nothing of
 * Preact's keeps that in its name, and is an island under the shorter one as well.
 */
export function nameBesideIsland(
  name: string,
  file: string,
  exports: Record<string, unknown>,
  add: (name: string, island: () => null) => void,
): string {
  if (!ISLAND_FILE.test(file)) return name
  const short = name.replace(/\.island$/, '')
  if (Object.values(exports).some(islandOf)) return short
  const hasFailed = Object.keys(exports).length === 0
  if (hasFailed || typeof exports.default === 'function')
    add(short, standInFor({ file, exported: 'default', givesWay: true }))
  return name
}
