import { FluteError } from '../errors.ts'
import { describeError } from '../problem.ts'
import { mistakes } from './mistakes.ts'

/** Notes why a file is left out that Flute only came across, and that nothing named. */
export function noteLeftOut(file: string, error: unknown): void {
  const problem = describeError(error)
  const { line, column, hint } = problem
  const place = problem.file ? { file: problem.file, line, column } : { file }
  mistakes()?.note(
    new FluteError('W_NOT_LOADED', `This is left out: ${problem.message}`, { place, hint }),
  )
}

/** Loads such a file. Its failure is a warning, since its module or theme may work without it. */
export async function tolerate(file: string, load: () => unknown): Promise<void> {
  try {
    await load()
  } catch (error) {
    noteLeftOut(file, error)
  }
}
