import type { Output } from './markup.ts'

/** A render that yields where it would await. */
export type Steps = Generator<unknown, string>

/** Runs it as an async function would, but makes a promise only if it waits or fails. */
export function runSteps(steps: Steps): Output {
  try {
    const first = steps.next()
    return first.done ? first.value : finish(steps, first)
  } catch (error) {
    return Promise.reject(error)
  }
}

async function finish(steps: Steps, step: IteratorResult<unknown, string>): Promise<string> {
  while (!step.done) {
    let value: unknown
    try {
      value = await step.value
    } catch (error) {
      step = steps.throw(error)
      continue
    }
    step = steps.next(value)
  }
  return step.value
}
