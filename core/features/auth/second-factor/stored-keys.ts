import { EntityManager } from '../../../database/orm.ts'
import { inject } from '../../../kernel/container.ts'
import { Signer } from '../../../kernel/signer.ts'
import { defineJob } from '../../jobs/define-job.ts'

const purposeFor = (user: number): string => `second factor of ${user}`

export const sealKey = (user: number, key: string): string =>
  inject(Signer).seal(purposeFor(user), key)

export const openKey = (user: number, sealed: string): string | undefined =>
  inject(Signer).open(purposeFor(user), sealed)

/** Undefined if the user has none, or if it was sealed with an `APP_KEY` that the site lacks. */
export async function storedKeyOf(user: number): Promise<string | undefined> {
  const [row] = await inject(EntityManager).execute(
    'select secret from flute_second_factors where user_id = ?',
    [user],
  )
  return row && openKey(user, row.secret)
}

/** Says whether there was one. */
export async function dropKey(user: number): Promise<boolean> {
  const { affectedRows } = await inject(EntityManager).execute<{ affectedRows: number }>(
    'delete from flute_second_factors where user_id = ?',
    [user],
    'run',
  )
  return affectedRows > 0
}

/** Call it in a transaction. `step` is that of the first code, which is thereby spent. */
export async function replaceKey(user: number, key: string, step: number): Promise<void> {
  await dropKey(user)
  await inject(EntityManager).execute(
    'insert into flute_second_factors (user_id, secret, last_step) values (?, ?, ?)',
    [user, sealKey(user, key), step],
  )
}

/** One statement, so that of two requests with the same code only one gets a yes. */
export async function spendStep(user: number, step: number): Promise<boolean> {
  const { affectedRows } = await inject(EntityManager).execute<{ affectedRows: number }>(
    'update flute_second_factors set last_step = ? where user_id = ? and last_step < ?',
    [step, user, step],
    'run',
  )
  return affectedRows > 0
}

/** Lets a previous `APP_KEY` be removed, even if some users have not signed in since it was replaced. */
export const RESEAL_KEYS = defineJob({
  name: 'flute.reseal-second-factors',
  title: 'messages.jobs.reseal_factors',
  schedule: '43 * * * *',
  async run() {
    if (inject(Signer).keys.length === 1) return
    const em = inject(EntityManager)
    const rows = await em.execute('select user_id, secret from flute_second_factors')
    for (const { user_id: user, secret } of rows) {
      const key = openKey(user, secret)
      const fresh = key && sealKey(user, key)
      if (fresh && fresh !== secret)
        await em.execute(
          'update flute_second_factors set secret = ? where user_id = ? and secret = ?',
          [fresh, user, secret],
        )
    }
  },
})
