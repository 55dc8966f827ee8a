import { doNotCache } from '../../cache/reads.ts'
import { afterCommit } from '../../database/after-commit.ts'
import { EntitySet } from '../../database/entity-set.ts'
import { paginate, Paginator } from '../../database/paginator.ts'
import { rep } from '../../database/repositories.ts'
import { containing } from '../../database/searching/search.ts'
import { __, preferredLocales, siteLocales, withLocale } from '../../i18n/translator.ts'
import { inject } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { logs, Logs } from '../../kernel/logs.ts'
import { ActivityRow } from './activity-row.ts'
import { type Actor, CurrentActor } from './actor.ts'

const KINDS = [
  'sign_in',
  'refused',
  'published',
  'deleted',
  'users',
  'roles',
  'tokens',
  'modules',
  'theme',
  'settings',
  'other',
] as const

/** Flute has phrases in these, so an entry is ready for a site that offers one of them later. */
const OWN_LOCALES = ['en', 'ru']
const LONGEST = { text: 2000, name: 255, address: 64 }
const PER_PAGE = 50

export type ActivityKind = (typeof KINDS)[number]

/** One thing that was done. */
export interface ActivityEntry extends Actor {
  id: number
  at: Date
  kind: ActivityKind
  /** In the reader's language. */
  text: string
}

/** Text that any database takes, on one line. */
const oneLine = (text: string, longest: number): string => {
  const letters = [
    ...text
      .slice(0, longest * 4)
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim(),
  ]
  return letters.length > longest ? `${letters.slice(0, longest - 1).join('')}…` : letters.join('')
}

/** The log of who has done what. */
export class Activity {
  /** What the panel filters by. */
  readonly kinds: readonly ActivityKind[] = KINDS

  /**
   * Adds an entry once the transaction around the call is committed. A failure to do so is logged, not thrown.
   * @param text A function is called for each of the site's languages.
   */
  async add(text: string | (() => string), kind: ActivityKind = 'other'): Promise<void> {
    const log = logs('flute')
    const report = (error: unknown): void =>
      log.error('An entry could not be added to the activity log.', { error })
    try {
      const actor = inject(CurrentActor)
      if (!actor) return
      const row = rowFor(actor, typeof text === 'function' ? text : () => __(text), kind)
      const em = inject(EntitySet).manager()
      await afterCommit(() => em.insert(ActivityRow, row).catch(report))
    } catch (error) {
      report(error)
    }
  }

  /** A page of entries, the newest first. The caller is trusted, as by `rep()`. */
  async list({
    search = '',
    kind,
    email,
    page,
  }: { search?: string; kind?: string; email?: string; page?: unknown } = {}): Promise<
    Paginator<ActivityEntry>
  > {
    doNotCache('it shows the activity log')
    const words = containing(ActivityRow, ['texts', 'person', 'email', 'address', 'token'], search)
    const found = await paginate(rep(ActivityRow), {
      where: { $and: [kind ? { kind } : {}, email ? { email } : {}, words] },
      orderBy: { id: 'desc' },
      disableIdentityMap: true,
      page,
      perPage: PER_PAGE,
    })
    const entries = found.items.map((row) => ({
      id: row.id,
      at: row.createdAt,
      kind: row.kind as ActivityKind,
      text: inReadersLanguage(row),
      via: row.via as Actor['via'],
      person: row.person ?? undefined,
      email: row.email ?? undefined,
      address: row.address ?? undefined,
      token: row.token ?? undefined,
    }))
    return new Paginator(entries, found.page, found.perPage, found.total)
  }
}

type Sentences = Record<'locales' | 'texts', string>

function rowFor(
  actor: Actor,
  say: () => string,
  kind: ActivityKind,
): Actor & Sentences & { kind: string; createdAt: Date } {
  if (!KINDS.includes(kind))
    throw new FluteError('E_ACTIVITY', `"${kind}" is no kind of activity.`, {
      hint: `The kinds are ${KINDS.join(', ')}.`,
    })
  const locales = [...new Set([...siteLocales(), ...OWN_LOCALES])]
  const texts = locales.map((locale) => inject(Logs).withoutSecrets(withLocale(locale, say)))
  return {
    ...actor,
    person: actor.person && oneLine(actor.person, LONGEST.name),
    address: actor.address && oneLine(actor.address, LONGEST.address),
    createdAt: new Date(),
    kind,
    locales: locales.join('\n'),
    texts: texts.map((text) => oneLine(text, LONGEST.text)).join('\n'),
  }
}

function inReadersLanguage(row: Sentences): string {
  const locales = row.locales.split('\n')
  const best = preferredLocales().find((locale) => locales.includes(locale))
  return row.texts.split('\n')[best ? locales.indexOf(best) : 0]!
}

/**
 * The log of who has done what, which admins read in the panel.
 * @example await activity().add(() => __('shop.refunded', { order: order.id }))
 */
export function activity(): Activity {
  return new Activity()
}

/** Adds one of Flute's own entries. Values that are in a language come from a function. */
export function logActivity(
  kind: ActivityKind,
  phrase: string,
  values: Record<string, unknown> | (() => Record<string, unknown>) = {},
): Promise<void> {
  return activity().add(
    () => __(`flute-activity.${phrase}`, typeof values === 'function' ? values() : values),
    kind,
  )
}

/** "Added: a, b. Removed: c.", or as much of that as is so. */
export function differenceOf(before: string[], after: string[]): string {
  const lists = {
    added: after.filter((each) => !before.includes(each)),
    removed: before.filter((each) => !after.includes(each)),
  }
  return Object.entries(lists)
    .filter(([, names]) => names.length > 0)
    .map(([phrase, names]) => __(`flute-activity.${phrase}`, { names: names.join(', ') }))
    .join(' ')
}
