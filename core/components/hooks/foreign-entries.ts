import type { z } from 'zod'
import { FluteError, type Place } from '../../kernel/errors.ts'
import { mistakes } from '../../kernel/mistakes/mistakes.ts'
import { fluteSpelling } from '../../kernel/mistakes/spellings.ts'

/** A manifest's message for a key that other systems give an entry. It gets its full stop later. */
export function explainForeignKey(issue: z.core.$ZodRawIssue): string | undefined {
  const [key = ''] = issue.code === 'unrecognized_keys' ? issue.keys : []
  const hint = fluteSpelling('hookKey', key)
  return hint && `there is no key "${key}". ${hint.slice(0, -1)}`
}

/** @param placeOf Where a key of the entry stands. Without it, the stack gives the place. */
export function noteForeignEntry(
  name: string,
  entry: { props?: object },
  placeOf?: (keys: string[]) => Place,
): void {
  const book = mistakes()
  if (!book) return
  for (const key of Object.keys(entry)) {
    const hint = fluteSpelling('hookKey', key)
    if (hint)
      book.note(
        new FluteError('W_HOOK', `The entry "${name}" has "${key}", which is ignored.`, { hint }),
      )
  }
  for (const [prop, value] of Object.entries(entry.props ?? {})) {
    if (typeof value !== 'string' || !value.startsWith('@=')) continue
    book.note(
      new FluteError(
        'W_HOOK',
        `The prop "${prop}" of the entry "${name}" is the text "${value}", and no expression.`,
        {
          hint: "Leave it out. A view gets all of the hook's context, and a component the part that it declares as props.",
          place: placeOf?.(['props', prop]),
        },
      ),
    )
  }
}
