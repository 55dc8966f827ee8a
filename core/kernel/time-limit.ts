import { FluteError } from './errors.ts'

/** Waits for `work`, and gives up on it after `milliseconds`. The work itself cannot be stopped. */
export async function withinTime<T>(
  milliseconds: number,
  subject: string,
  work: () => T | Promise<T>,
): Promise<T> {
  let timer: NodeJS.Timeout | undefined
  const late = new Promise<never>((_, reject) => {
    const message = `${subject} did not finish within ${milliseconds / 1000} s.`
    timer = setTimeout(() => reject(new FluteError('E_TIMEOUT', message)), milliseconds)
  })
  try {
    return await Promise.race([work(), late])
  } finally {
    clearTimeout(timer)
  }
}
