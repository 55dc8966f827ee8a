import { NamedViews } from '../core/features/development/named-views.ts'
import type { ViewFinder } from '../core/views/view-finder.ts'
import type { Invocation } from './invocation.ts'

export const VIEW_ARGUMENT = {
  '<view>':
    'A view such as blog::pages.show, a widget such as hero, or a component such as x-alert',
}

/** The view that a command's argument means. It says which that is, unless the output is for a program. */
export async function viewNamed(
  written: string,
  finder: ViewFinder,
  invocation: Invocation,
  { json = false } = {},
): Promise<string> {
  // A view's own name needs no module to boot.
  if (finder.find(written)) return written
  const { view, part } = await invocation.inSite((site) =>
    new NamedViews(site, finder).resolve(written),
  )
  if (part && !json) console.log(`The ${part.kind} "${part.name}" has the view ${view}.`)
  return view
}
