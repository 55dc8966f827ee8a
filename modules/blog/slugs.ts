import { rep } from 'flute-cms'
import type { Article } from './entities/article.ts'
import type { Category } from './entities/category.ts'

type Slugged = typeof Article | typeof Category

const LONGEST = 80

function tidy(text: string): string {
  const words =
    text
      .normalize()
      .toLowerCase()
      .replace(/['’`]/g, '')
      .match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu) ?? []
  return [...words.join('-')].slice(0, LONGEST).join('').replace(/-$/, '')
}

/**
 * Gives a record its slug. One that was typed keeps its script. Otherwise it is spelt from the title
 * in Latin letters, with a number if it is taken.
 */
export async function chooseSlug(
  entity: Slugged,
  record: { id: number; slug: string },
  title: string,
): Promise<void> {
  // Digits alone would be read as an id.
  const usable = (slug: string): string =>
    slug.replace(/^(\d*)$/, (digits) => (digits ? `n-${digits}` : 'untitled'))
  if (tidy(record.slug ?? '')) return void (record.slug = usable(tidy(record.slug)))

  const { default: anyAscii } = await import('any-ascii')
  const spaced = title
    .replace(/\p{Script=Han}/gu, ' $& ')
    .replace(/\p{Extended_Pictographic}/gu, ' ')
  const stem = usable(tidy(anyAscii(spaced)))
  const isTaken = (slug: string): Promise<number> =>
    rep<{ id: number; slug: string }>(entity as never).count({ slug, id: { $ne: record.id ?? 0 } })
  let slug = stem
  for (let number = 2; await isTaken(slug); number++) slug = `${stem}-${number}`
  record.slug = slug
}
