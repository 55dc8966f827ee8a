import { FluteError } from './errors.ts'

/** A server that the site depends on cannot be reached. Visitors get a 503. */
export class Unavailable extends FluteError {
  readonly status = 503

  /** @param service Such as `The database`. */
  constructor(service: string, cause?: unknown) {
    const { message, code } = (cause ?? {}) as Partial<NodeJS.ErrnoException>
    const reason = message || code
    super(
      'E_UNAVAILABLE',
      `${service} cannot be reached${reason ? `: ${reason.replace(/\.$/, '')}` : ''}.`,
      { cause },
    )
  }
}

/** The ORM copies an error into one of its own, so the code is what remains to go by. */
export const isOutage = (error: unknown): boolean => codeOf(error) === 'E_UNAVAILABLE'

const DISK_CODES =
  /^(ENOSPC|EDQUOT|EROFS|EFBIG|SQLITE_(FULL|READONLY\w*|CANTOPEN|IOERR_(WRITE|SHM\w+|FSYNC))|53100|ER_(DISK_FULL|RECORD_FILE_FULL))$/

/** Whether a write failed because a disk, the site's or its database's, is full or closed to it. */
export function isDiskFault(error: unknown): boolean {
  if (!(error instanceof Error)) return false
  const { syscall = '', path = '' } = error as NodeJS.ErrnoException
  const forbidden =
    /^(EACCES|EPERM)$/.test(codeOf(error)) &&
    (syscall !== 'open' || /[/\\](storage|public)[/\\]/.test(path))
  return forbidden || DISK_CODES.test(codeOf(error)) || isDiskFault(error.cause)
}

export const codeOf = (error: unknown): string =>
  String((error as { code?: unknown } | undefined)?.code ?? '')
