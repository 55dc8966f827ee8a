import type { Exports } from '../kernel/code-loader.ts'
import { dottedName } from '../kernel/files.ts'
import type { FunctionComponent } from './component.ts'
import { type Components, isComponentClass } from './components.ts'
import { nameBesideIsland } from './island-reference.ts'

/** Adds what a file under `folder` exports: its default by the file's name, others by their own. */
export function addComponentsOf(
  components: Components,
  owner: string,
  folder: string,
  file: string,
  exports: Exports,
): void {
  const name = nameBesideIsland(dottedName(folder, file), file, exports, (short, island) =>
    components.add(owner, short, island, file),
  )
  const main = exports.default
  if (typeof main === 'function' && (isComponentClass(main) || !/^class\b/.test(String(main)))) {
    components.add(owner, name, main as FunctionComponent, file)
  }
  for (const [exported, value] of Object.entries(exports)) {
    const isFunction =
      typeof value === 'function' && /^[A-Z]/.test(exported) && file.endsWith('.tsx')
    if (value !== main && (isFunction || isComponentClass(value))) {
      components.add(owner, name.replace(/[^.]+$/, exported), value as FunctionComponent, file)
    }
  }
}
