import { Throttle } from '../../../http/throttle.ts'
import { inject } from '../../../kernel/container.ts'
import { emit } from '../../../kernel/events.ts'
import { spendRecoveryCode } from './recovery-codes.ts'
import { spendStep, storedKeyOf } from './stored-keys.ts'
import { isAppCode, stepOf, tidyCode } from './totp.ts'

const DAY = 24 * 60 * 60

/** Whether this is an unused code of the user's app, or one of their recovery codes. It never is again. */
export async function spendCode(user: number, typed: string): Promise<boolean> {
  const [code, throttle] = [tidyCode(typed), inject(Throttle)]
  await throttle.hit(`give a code for ${user}`, 10, 60)
  if (!isAppCode(code)) {
    if (!(await spendRecoveryCode(user, code))) return false
    await emit('account.changed', { user, change: 'recovery_code_used' })
    return true
  }

  const key = await storedKeyOf(user)
  if (!key) return false
  // Ten a minute would guess six digits within weeks. The owner still has the recovery codes.
  await throttle.hit(`guess a code of ${key}`, 100, DAY)
  const step = stepOf(key, code)
  return step !== undefined && spendStep(user, step)
}
