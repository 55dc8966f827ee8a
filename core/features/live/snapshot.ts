import type { Props } from '../../components/component-call.ts'
import { HttpError } from '../../http/http-error.ts'
import { session } from '../../http/session.ts'
import { __ } from '../../i18n/translator.ts'
import { inject } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { Signer } from '../../kernel/signer.ts'
import { user } from '../auth/auth.ts'
import type { Kind } from './kinds.ts'

/** Room for a long article in a form. With its values it stays inside the limit on a field. */
export const STATE_BYTES = 512 * 1024

/** All that a live component is between two requests. */
export interface Snapshot {
  /** As `owner::name`. */
  component: string
  user: number | null
  /** The page that showed it, and the guards that let the visitor see it there. */
  path: string
  guards: string[]
  /** Its props, or for a lazy one what it was given, as `dehydrate()` writes them. */
  props: string
  lazy?: boolean
  attributes?: Props
  slots?: Record<string, string>
  /** For a template alone, the props that the browser may change. */
  writable?: string[]
  /** What its markup has offered the browser, where no decorator says. A field has the kind that it takes while it is empty. */
  offers?: { actions: string[]; fields: Record<string, 'string' | 'any'> }
  /** The query string's text for each mirrored prop's default. */
  defaults?: Record<string, string>
  fields?: FieldMemory
}

/** What is remembered of the fields that the visitor has edited, each by its path. */
export interface FieldMemory {
  touched: string[]
  errors: Record<string, string[]>
  /** The type that a field had, which an emptied value no longer shows. */
  kinds: Record<string, Kind>
  /** What was typed and could not be given to the prop, and why. */
  refused: Record<string, { typed: unknown; messages: string[] }>
  /** Fields whose files wait in the browser. */
  files: string[]
}

export function sealSnapshot(snapshot: Snapshot): string {
  const text = JSON.stringify(snapshot)
  if (Buffer.byteLength(text) <= STATE_BYTES) return inject(Signer).seal('live', text)
  if (snapshot.fields) throw new HttpError(413, __('errors.live.too_large'))
  throw new FluteError(
    'E_LIVE_STATE',
    `The state of "${snapshot.component}" is larger than ${STATE_BYTES / 1024} KB.`,
    {
      hint: 'Keep ids in props, and load the rest in a computed value.',
    },
  )
}

/** The snapshot that a browser sent back, if this site made it, and for this visitor. */
export function openSnapshot(sealed: string): Snapshot {
  const text = inject(Signer).open('live', sealed)
  if (text === undefined) throw new HttpError(400, __('errors.live.stale'))
  const snapshot: Snapshot = JSON.parse(text)
  const current = user()?.id ?? null
  // A guest who has signed in meanwhile carries on, and the state is theirs from now on.
  if (snapshot.user === null || snapshot.user === current) return { ...snapshot, user: current }
  throw current === null
    ? (session().fault ?? new HttpError(401, __('errors.live.signed_out')))
    : new HttpError(403, __('errors.live.other_user'))
}
