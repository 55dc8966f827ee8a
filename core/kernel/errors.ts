/** A position in a file. Lines and columns count from 1. */
export interface Place {
  file: string
  line?: number
  column?: number
}

export interface ErrorDetails {
  /** What to do instead. */
  hint?: string
  place?: Place
  /** The text at fault, and what should have stood there. */
  token?: string
  expected?: string
  /** The text that `place` points into, when that is no file on disk. */
  source?: string
  cause?: unknown
}

/** An error that Flute can explain: it has a stable code and, where known, a place and a hint. */
export class FluteError extends Error {
  override name = 'FluteError'
  readonly code: string
  readonly hint?: string
  readonly place?: Place
  readonly token?: string
  readonly expected?: string
  readonly source?: string

  constructor(code: string, message: string, { cause, ...details }: ErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause })
    this.code = code
    Object.assign(this, details)
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}
