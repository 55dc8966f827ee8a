/** A piece of a module's or a theme's code. */
export interface Culprit {
  /** Such as `The helper "price" of "shop"`. */
  readonly subject: string
  /** A module's key, or `theme <key>`. */
  readonly owner?: string
}

const culprits = new WeakMap<Error, Culprit | undefined>()

/** Notes whose code an error came out of. The first word counts, so with no culprit it clears those further out. */
export function blame<Thrown>(error: Thrown, culprit?: Culprit): Thrown {
  if (error instanceof Error && !culprits.has(error)) culprits.set(error, culprit)
  return error
}

/** The innermost part that an error, or its cause, came out of. */
export function culpritOf(error: unknown): Culprit | undefined {
  return error instanceof Error ? (culpritOf(error.cause) ?? culprits.get(error)) : undefined
}
