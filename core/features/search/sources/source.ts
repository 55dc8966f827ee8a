import type { EntityName } from '../../../database/orm.ts'
import { Addresses } from '../../../http/addresses/addresses.ts'
import { Routes } from '../../../http/routing/routes.ts'
import { inject } from '../../../kernel/container.ts'
import { SiteUrl } from '../../../kernel/site-url.ts'
import { isGuard } from '../../auth/guards.ts'
import type { Passage } from '../text/plain-text.ts'

const IN_PANEL = /^\/admin(\/|$)/

export interface RecordText {
  title: Passage[]
  body: Passage[]
}

/** A record as the index keeps it. */
export interface Entry extends RecordText {
  /** The time from which visitors find it; null if they do not. */
  visibleFrom: number | null
  /** The `auth` and `can:` middleware of its page, with spaces between. */
  guards: string
}

/** Runs reads of other tables that a text comes from, so that a write to one has the source read again. */
export type Following = <T>(read: () => Promise<T>) => Promise<T>

/** One kind of thing that can be found. */
export interface Source {
  name: string
  /** A phrase key, or plain text. */
  label: string
  entity: EntityName<object>
  scope?: object
  permission?: string
  /** When this changes, all of its records are read again. */
  signature(): unknown
  /** For each of these records that exists, the function that reads it. */
  load(ids: string[], following: Following): Promise<Map<string, () => Promise<Entry>>>
  /** Those of the records that are public now, each with its address. */
  locate(ids: string[]): Promise<Map<string, { record: object; url: string }>>
  /** Has what is being rendered expire when the next record is due. */
  noteSchedule?(): Promise<unknown>
}

export function guardsAt(address: string): string {
  const path = address.startsWith('/') && inject(SiteUrl).within(address.replace(/[?#].*/s, ''))
  const guards = path && inject(Addresses).pageAt(path)?.route.middleware.filter(isGuard)
  return guards ? guards.map((guard) => guard.replaceAll(' ', '')).join(' ') : ''
}

/** The site's own pages that are not for everybody. When they change, so may any record's guards. */
export function guardedPages(): string[] {
  return inject(Routes)
    .all.filter(({ methods, path }) => methods.includes('GET') && !IN_PANEL.test(path.text))
    .flatMap(({ path, middleware }) =>
      middleware.filter(isGuard).map((guard) => `${path.text} ${guard}`),
    )
    .sort()
}
