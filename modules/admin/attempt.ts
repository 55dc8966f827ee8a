import { __, describeError, logs, redirect, type Reply } from 'flute-cms'
import { maySeeCauses } from './causes.ts'

/** Runs a step that may be refused, and flashes how it went. */
export async function attempt(
  step: () => Promise<unknown>,
  success: string,
  back: string,
): Promise<Reply> {
  try {
    await step()
    return redirect(back).with('success', success)
  } catch (error) {
    logs('admin').warn('A step in the admin panel failed.', { error })
    if (!maySeeCauses())
      return redirect(back).with('error', `${__('errors.500.title')}. ${__('messages.tell_admin')}`)
    const { message, hint = '', file, line } = describeError(error)
    const place = line ? `(${file}:${line})` : ''
    // A hint about the command line is of no use here.
    return redirect(back).with(
      'error',
      [message, /flute |--/.test(hint) ? '' : hint, place].filter(Boolean).join(' '),
    )
  }
}
