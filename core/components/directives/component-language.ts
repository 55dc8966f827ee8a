import { uid } from '../../views/fragment.ts'
import type { State } from '../../views/state.ts'
import type { Vocabulary } from '../../views/views.ts'
import { AWARE_DIRECTIVE } from './aware.ts'
import { CALL_DIRECTIVES } from './call-directives.ts'
import { currentCall } from '../component-call.ts'
import { EDGE_VARIABLES } from './edge-variables.ts'
import { component, h } from '../elements.ts'
import { HOOK_DIRECTIVE } from '../hooks/hook-directive.ts'
import { markdown } from '../markdown.ts'
import { OWN_DIRECTIVES } from './own-directives.ts'

const OWN_ID = Symbol('uid')

/** `uid()` is the same all through one component, and `uid('label')` is a second id beside it. */
function instanceId(this: State, suffix?: string): string {
  const call = currentCall(this)?.call
  const id = call ? (call.id ??= uid()) : ((this[OWN_ID] ??= uid()) as string)
  return suffix ? `${id}-${suffix}` : id
}

export const COMPONENT_LANGUAGE: Vocabulary = {
  directives: [...CALL_DIRECTIVES, ...OWN_DIRECTIVES, AWARE_DIRECTIVE, HOOK_DIRECTIVE],
  helpers: { component, h, markdown, uid: instanceId },
  variables: EDGE_VARIABLES,
}
