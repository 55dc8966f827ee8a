import { hash, randomInt } from 'node:crypto'
import { EntityManager } from '../../../database/orm.ts'
import { inject } from '../../../kernel/container.ts'
import { tidyCode } from './totp.ts'

const CODES = 10
/** Without the signs that look alike on paper. */
const SIGNS = 'abcdefghjkmnpqrstuvwxyz23456789'

const newGroup = (): string =>
  Array.from({ length: 4 }, () => SIGNS[randomInt(SIGNS.length)]).join('')

const newCode = (): string => Array.from({ length: 4 }, newGroup).join('-')

/** A code has 79 random bits, so a quick hash will do. It takes no key, so that it outlives the site's. */
const hashOf = (user: number, code: string): string => hash('sha256', `${user} ${tidyCode(code)}`)

export async function dropRecoveryCodes(user: number): Promise<void> {
  await inject(EntityManager).execute('delete from flute_recovery_codes where user_id = ?', [user])
}

/** Call it in a transaction. */
export async function replaceRecoveryCodes(user: number): Promise<string[]> {
  const codes = Array.from({ length: CODES }, newCode)
  await dropRecoveryCodes(user)
  await inject(EntityManager).execute(
    `insert into flute_recovery_codes (user_id, hash) values ${codes.map(() => '(?, ?)').join(', ')}`,
    codes.flatMap((code) => [user, hashOf(user, code)]),
  )
  return codes
}

export async function countRecoveryCodes(user: number): Promise<number> {
  const [row] = await inject(EntityManager).execute(
    'select count(*) as total from flute_recovery_codes where user_id = ?',
    [user],
  )
  return Number(row!.total)
}

export async function spendRecoveryCode(user: number, code: string): Promise<boolean> {
  const { affectedRows } = await inject(EntityManager).execute<{ affectedRows: number }>(
    'delete from flute_recovery_codes where user_id = ? and hash = ?',
    [user, hashOf(user, code)],
    'run',
  )
  return affectedRows > 0
}
