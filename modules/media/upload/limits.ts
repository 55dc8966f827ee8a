import { __, HttpError } from 'flute-cms'

/** A 200-megapixel phone, and a medium-format camera's finest JPEG, are both inside these. */
export const MAX_BYTES = 90 * 1024 ** 2
export const MAX_PIXELS = 250_000_000

/** A drawing is parsed whole, in this process. */
export const MAX_SVG_BYTES = 5 * 1024 ** 2

/** Design tools nest a few dozen deep. The parser's work on each tag grows with the depth. */
export const MAX_SVG_DEPTH = 256

/** What a process holds for conversion at one time. The panel sends a person's files one by one. */
export const MAX_WAITING = { uploads: 32, bytes: 400 * 1024 ** 2 }

/** Why a file is not taken, in words for the person who chose it. */
export const refusal = (
  reason: string,
  values?: Record<string, unknown>,
  status = 422,
): HttpError => new HttpError(status, __(`media.refused.${reason}`, values))
