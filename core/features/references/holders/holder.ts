import { isDeepStrictEqual } from 'node:util'
import { HttpError } from '../../../http/http-error.ts'
import { __ } from '../../../i18n/translator.ts'
import type { Place } from '../../records/uses.ts'
import { pointsAt, type Reference, type Rewrite, type Target } from '../reference.ts'
import { type Content, rewriteValues } from '../walk-values.ts'

/** A record, a widget or some settings, with the references that it has. */
export interface Holder {
  references: Reference[]
  /** Its name and its form. Undefined if the signed-in user, where that counts, may not open it. */
  place(asUser: boolean): Place | undefined
  /** Whether the signed-in user could change it by hand, where opening it is not enough for that. */
  mayChange?(): boolean
  /** Call it in a transaction. */
  rewrite(rewrite: Rewrite): Promise<void>
}

/** One kind of holders. */
export interface Source {
  label: string
  /** The first of those that point at the target, and how many do. */
  find(target: Target, most: number): Promise<{ holders: Holder[]; total: number }>
  /** Changes all that point at the target, with the user's rights if `isChecked`. Call it in a transaction. */
  replace(target: Target, rewrite: Rewrite, isChecked: boolean): Promise<void>
}

export async function rewriteAll(
  holders: Holder[],
  rewrite: Rewrite,
  isChecked: boolean,
): Promise<void> {
  const isClosed = (holder: Holder): boolean =>
    !holder.place(true) || holder.mayChange?.() === false
  if (isChecked && holders.some(isClosed))
    throw new HttpError(409, __('flute-references.not_yours'))
  for (const holder of holders) await holder.rewrite(rewrite)
}

export const holding =
  (target: Target) =>
  (holder: Holder): boolean =>
    holder.references.some((reference) => pointsAt(target, reference))

/** For holders so few that all can be read. */
export function sourceOfAll(label: string, all: () => Promise<Holder[]>): Source {
  return {
    label,
    async find(target, most) {
      const holders = (await all()).filter(holding(target))
      return { holders: holders.slice(0, most), total: holders.length }
    },
    async replace(target, rewrite, isChecked) {
      await rewriteAll((await all()).filter(holding(target)), rewrite, isChecked)
    },
  }
}

/** The values that a rewriting changes, and no others. */
export function changesBy(content: Content, rewrite: Rewrite): Record<string, unknown> {
  const rewritten = Object.entries(rewriteValues(content, rewrite, true))
  return Object.fromEntries(
    rewritten.filter(([name, value]) => !isDeepStrictEqual(value, content.values[name])),
  )
}
