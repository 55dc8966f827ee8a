import fc from 'fast-check'
import { expect } from 'vitest'

const GROWTH = 16
/** Linear work grows 16 times, and quadratic work 256 times. */
const MOST_GROWTH = 80
/** Microseconds of processor time, below which the collector and the compiler drown the work. */
const NOISE = 1000

async function processorTimeOf(work) {
  const before = process.cpuUsage()
  await work()
  const { user, system } = process.cpuUsage(before)
  return user + system
}

/**
 * Fails if the processor time of `work(size)` grows much faster than the size. Other processes do
 * not add to that time, and only growth that shows in every one of five tries counts.
 */
export async function expectLinear(work, size, subject) {
  let [small, large] = [0, Infinity]
  for (let tries = 0; tries < 5 && large > small * MOST_GROWTH; tries++) {
    small = Math.max(NOISE, await processorTimeOf(() => work(Math.ceil(size / GROWTH))))
    large = await processorTimeOf(() => work(size))
  }
  expect(large / small, `The growth of ${JSON.stringify(subject)}`).toBeLessThanOrEqual(MOST_GROWTH)
}

/** A text of about `size` characters: a start, a run of one unit, a middle, and a run of another. */
export function textOf([start, first, middle = '', second = ''], size) {
  const times = Math.ceil(size / (first + second).length)
  return start + first.repeat(times) + middle + second.repeat(times)
}

/** Seeded shapes for `textOf`, made of these pieces. */
export function shapesOf(pieces, count, seed) {
  const some = (minLength, maxLength) =>
    fc.array(fc.constantFrom(...pieces), { minLength, maxLength }).map((each) => each.join(''))
  return fc.sample(fc.tuple(some(0, 2), some(1, 3), some(0, 1), some(0, 2)), {
    seed,
    numRuns: count,
  })
}
