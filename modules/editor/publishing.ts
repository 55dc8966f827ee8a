import { __, type Draft, type EditedPage, formatDate, type Page, pages, themes } from 'flute-cms'
import { labelOf } from './open-page.ts'
import { nameOf } from './outline.ts'
import { withSampleText } from './samples.ts'

type Change = Awaited<ReturnType<Draft['changes']>>[number]

/** Among the keys of changes, this stands for showing a hidden page to visitors. */
const REVEAL = 'reveal page'

export type Outcome =
  /** The admin must choose. `suggested` is what they surely meant. */
  | { result: 'ask'; suggested: string[] }
  | { result: 'not_published' | 'nothing_to_publish' }
  | {
      result: 'published' | 'published_home' | 'published_hidden' | 'published_shared'
      samples: string[]
    }

const isShared = ({ targets }: Change, { scopes }: EditedPage): boolean =>
  targets.some((target) => target !== scopes.at(-1)!.target)

/** Whoever restores a page means that page, and may not know what else the revision takes back. */
const isMeant = ({ madeHere, restored, targets }: Change, { scopes }: EditedPage): boolean =>
  madeHere || (restored && targets.includes(scopes.at(-1)!.target))

const canReveal = ({ page, hidden }: EditedPage): boolean => Boolean(page) && hidden

/** Publishes what was chosen. With no choice it publishes everything, unless that may be more than was meant. */
export async function publishDraft(
  draft: Draft,
  edited: EditedPage,
  chosen?: string[],
): Promise<Outcome> {
  const { layers } = await draft.read()
  if (layers.some(({ overtakenBy }) => overtakenBy !== undefined))
    return { result: 'not_published' }
  const all = await draft.changes()
  const isDoubtful = (change: Change): boolean =>
    !change.madeHere || (canReveal(edited) && isShared(change, edited))
  const isHeldBack = canReveal(edited) && (edited.page!.hiddenAt || edited.page!.publishedAt)
  if (!chosen && (isHeldBack || all.some(isDoubtful))) {
    const meant = all.filter((change) => isMeant(change, edited))
    return { result: 'ask', suggested: meant.map(({ key }) => key) }
  }

  const changes = all.filter(({ key }) => chosen?.includes(key) ?? true)
  const reveals = canReveal(edited) && (chosen?.includes(REVEAL) ?? true)
  if (changes.length === 0 && !reveals) return { result: 'nothing_to_publish' }
  if (!(await draft.publish(changes.map(({ key }) => key)))) return { result: 'not_published' }
  if (reveals) await pages().save({ published: true }, edited.page!)

  const samples = await withSampleText([...new Set(changes.flatMap(({ targets }) => targets))])
  if (reveals && edited.page!.home) return { result: 'published_home', samples }
  if (reveals || !edited.hidden) return { result: 'published', samples }
  const reachesOthers = changes.some((change) => isShared(change, edited))
  return { result: reachesOthers ? 'published_shared' : 'published_hidden', samples }
}

export interface Offer {
  key: string
  title: string
  detail: string
}

/** All that could go live, in words. */
export async function offersOf(draft: Draft, edited: EditedPage): Promise<Offer[]> {
  const regions = await themes().regions()
  const changes = await draft.changes()
  const changedSections = changes
    .filter(({ kind }) => kind !== 'edited')
    .map(({ placement }) => placement?.id)
  const isTied = (section?: string): boolean =>
    Boolean(section) && changedSections.includes(section)
  const offers = changes.map(({ key, kind, placement, region, targets, madeHere, restored }) => ({
    key,
    title: placement
      ? nameOf(placement)
      : __(regions.find(({ name }) => name === region)?.label ?? region),
    detail: [
      __(`editor.review.${kind}`),
      targets.map((target) => labelOf(target, edited.scopes)).join(' → '),
      ...(isTied(placement?.section) ? [__('editor.review.with_section')] : []),
      ...(madeHere ? [] : [__(restored ? 'editor.review.restored' : 'editor.review.elsewhere')]),
    ].join(' · '),
  }))
  return canReveal(edited) ? [...offers, offerToReveal(edited.page!)] : offers
}

function offerToReveal({ hiddenAt, publishedAt, home }: Page): Offer {
  const time = publishedAt ?? hiddenAt
  const date = time && formatDate(time, { dateStyle: 'medium', timeStyle: 'short' })
  const phrase = publishedAt ? 'editor.review.scheduled_for' : 'editor.review.hidden_since'
  return {
    key: REVEAL,
    title: __('editor.review.reveal'),
    detail: [
      date ? __(phrase, { date }) : __('editor.review.reveal_help'),
      ...(home ? [__('editor.review.becomes_home')] : []),
    ].join(' · '),
  }
}
