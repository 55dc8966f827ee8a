import { describeError, logs, type Problem, type Resource } from 'flute-cms'

/** Reads a resource's table, which may be missing, for a screen that is about all of them. Gives the problem if that fails. */
export async function lookInto(
  { name }: Resource,
  look: () => Promise<void>,
): Promise<Problem | undefined> {
  try {
    await look()
    return undefined
  } catch (error) {
    const isOutage = (error as { code?: string }).code === 'E_UNAVAILABLE'
    if (isOutage) throw error
    logs('admin').error(`The records of "${name}" cannot be read.`, { error })
    return describeError(error)
  }
}
