let released: Promise<unknown> = Promise.resolve()

/** Longer than a click, and short enough for a press whose end is never heard of. */
const LONGEST_PRESS = 1500

addEventListener(
  'pointerdown',
  () => {
    released = new Promise((done) => {
      const stop = new AbortController()
      // The click comes after the release, in the same task.
      const finish = (): void => void setTimeout(() => done(stop.abort()))
      for (const name of ['pointerup', 'pointercancel'])
        addEventListener(name, finish, { capture: true, signal: stop.signal })
      setTimeout(finish, LONGEST_PRESS)
    })
  },
  true,
)

/**
 * Resolves once no button is held. Pressing Save blurs a field, and if that field's update moved
 * the button before the release, there would be no click.
 */
export const whenReleased = (): Promise<unknown> => released
