/** Each conversion holds a thread of Node's pool, whose other half is left for files and passwords. */
const AT_ONCE = Math.max(
  1,
  Math.min(4, Math.floor((Number(process.env.UV_THREADPOOL_SIZE) || 4) / 2)),
)

/** A decoder that must hold the whole image takes up to 8 bytes a pixel, which makes this 512 MB. */
const PIXELS_AT_ONCE = 64_000_000

/** Lends out parts of a whole, in the order of asking. Whoever asks for more than there is gets it all. */
class Allowance {
  readonly #waiting: { amount: number; urgent: boolean; grant(): void }[] = []
  readonly #whole: number
  #free: number

  constructor(whole: number) {
    this.#whole = this.#free = whole
  }

  /** Resolves to the way to give it back. */
  async borrow(asked: number, urgent: boolean): Promise<() => void> {
    const amount = Math.min(this.#whole, Math.max(0, asked) || 0)
    await new Promise<void>((grant) => {
      const place = urgent ? this.#waiting.findLastIndex((each) => each.urgent) + 1 : Infinity
      this.#waiting.splice(place, 0, { amount, urgent, grant })
      this.#lend()
    })
    return () => {
      this.#free += amount
      this.#lend()
    }
  }

  #lend(): void {
    while (this.#waiting[0] && this.#waiting[0].amount <= this.#free) {
      const { amount, grant } = this.#waiting.shift()!
      this.#free -= amount
      grant()
    }
  }
}

// The pool and the memory are the process's, however many builds or sites it holds.
const threads = new Allowance(AT_ONCE)
const pixels = new Allowance(PIXELS_AT_ONCE)

async function inTurn<T>(
  work: (makeRoom: (pixels: number) => Promise<void>) => Promise<T>,
  urgent: boolean,
): Promise<T> {
  const giveThreadBack = await threads.borrow(1, urgent)
  let givePixelsBack: (() => void) | undefined
  try {
    return await work(async (count) => {
      givePixelsBack?.()
      givePixelsBack = await pixels.borrow(Math.ceil(count), urgent)
    })
  } finally {
    givePixelsBack?.()
    giveThreadBack()
  }
}

/**
 * Runs work on an image in its turn, so that conversions never take all of the process's threads or
 * memory. Read the image's size, and await `makeRoom` before decoding it. Do not queue more from inside.
 * @example
 * const thumbnail = await queueConversion(async (makeRoom) => {
 *   const { width, height } = await sharp(photo).metadata()
 *   await makeRoom(width * height)
 *   return sharp(photo).resize(200).toBuffer()
 * })
 */
export function queueConversion<T>(
  work: (makeRoom: (pixels: number) => Promise<void>) => Promise<T>,
): Promise<T> {
  return inTurn(work, false)
}

/** The same, ahead of the others that wait, for an image that holds up a page. */
export const queueConversionFirst: typeof queueConversion = (work) => inTurn(work, true)
