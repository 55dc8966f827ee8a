import { numberedSlug } from '../../../fields/slugs.ts'

const MOST_AT_ONCE = 500

/** Digits alone would be read as an id. */
export const usableSlug = (slug: string): string =>
  slug.replace(/^\d*$/, (digits) => (digits ? `n-${digits}` : 'untitled'))

/**
 * The first of `stem`, `stem-2`, `stem-3`… that is free.
 * @param takenAmong Is asked about many at once, since an import may bring one title a thousand times.
 */
export async function freeSlug(
  stem: string,
  takenAmong: (slugs: string[]) => Promise<string[]>,
  isAllowed: (slug: string) => Promise<boolean> = async () => true,
): Promise<string> {
  for (let first = 1, length = 1; ; first += length, length = Math.min(length * 8, MOST_AT_ONCE)) {
    const slugs = Array.from({ length }, (_, step) => numberedSlug(stem, first + step))
    const taken = new Set((await takenAmong(slugs)).map((slug) => slug.toLowerCase()))
    for (const slug of slugs) if (!taken.has(slug) && (await isAllowed(slug))) return slug
  }
}
