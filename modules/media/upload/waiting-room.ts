import { MAX_WAITING, refusal } from './limits.ts'

const waiting = { uploads: 0, bytes: 0 }

/** Counts an upload as waiting until its `work` ends. Each is held in memory, so one too many is refused at once. */
export async function whileWaiting<T>(bytes: number, work: () => Promise<T>): Promise<T> {
  if (waiting.uploads >= MAX_WAITING.uploads || waiting.bytes + bytes > MAX_WAITING.bytes)
    throw refusal('busy', {}, 503)
  waiting.uploads++
  waiting.bytes += bytes
  try {
    return await work()
  } finally {
    waiting.uploads--
    waiting.bytes -= bytes
  }
}
