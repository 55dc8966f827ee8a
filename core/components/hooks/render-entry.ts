import { Boundary } from '../../kernel/boundary/boundary.ts'
import type { Fragment } from '../../views/fragment.ts'
import type { Frame } from '../../views/frame.ts'
import type { Markup } from '../../views/markup.ts'
import type { AttachedEntry } from './hooks.ts'

/** Renders an entry of a hook on its own. One that throws or is too slow is reported, and left out. */
export function renderEntry(
  hook: string,
  { name, owner }: AttachedEntry,
  produce: () => Markup,
  frame: Frame,
): Promise<Fragment> {
  return new Boundary(`The entry "${name}"`, owner, `at the hook "${hook}"`).attempt(
    () => frame.rendering.views.fragment(produce, frame),
    () => ({ html: '', pushes: [] }),
  )
}
