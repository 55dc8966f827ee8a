import { __, HttpError } from 'flute-cms'

/** A 200-megapixel phone, and a medium-format camera's finest JPEG, are both inside these. */
export const MAX_BYTES = 90 * 1024 ** 2
export const MAX_PIXELS = 250_000_000

/** A drawing is parsed whole, in this process. */
export const MAX_SVG_BYTES = 5 * 1024 ** 2

/** Why a file is not taken, in words for the person who chose it. */
export const refusal = (
  reason: string,
  values?: Record<string, unknown>,
  status = 422,
): HttpError => new HttpError(status, __(`media.refused.${reason}`, values))
