import { __ } from '../../i18n/translator.ts'
import { inject } from '../../kernel/container.ts'
import { formatPlace, type Problem } from '../../kernel/problem.ts'
import { Views } from '../../views/views.ts'
import { can } from '../auth/auth.ts'

export const MANAGE_THEMES = 'themes.manage'

/** A fault's message and place, for those who look after the site's code. Others learn whom to tell. */
export function causeFor(problem: Problem): string {
  const maySee = inject(Views).options.development || can(MANAGE_THEMES) || can('modules.manage')
  return maySee ? `${problem.message} ${formatPlace(problem)}` : __('messages.tell_admin')
}
