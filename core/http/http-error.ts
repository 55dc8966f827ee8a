import { isDiskFault } from '../kernel/faults.ts'

/**
 * An error that becomes a response: the theme's error page, or JSON. Any error with a numeric
 * `status` is treated the same way. Visitors see the message of one whose status is below 500.
 * @example throw new HttpError(404, __('shop.no_such_product'))
 */
export class HttpError extends Error {
  override name = 'HttpError'

  constructor(
    readonly status: number,
    message = '',
    readonly headers: Record<string, string> = {},
  ) {
    super(message)
  }
}

export function statusOf(error: unknown): number {
  if (isDiskFault(error)) return 507
  const status = (error as { status?: unknown } | undefined)?.status
  return Number.isInteger(status) && Number(status) >= 400 && Number(status) <= 599
    ? Number(status)
    : 500
}
