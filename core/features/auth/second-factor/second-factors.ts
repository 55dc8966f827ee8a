import { afterCommit } from '../../../database/after-commit.ts'
import { EntityManager } from '../../../database/orm.ts'
import { OWN_WRITES, transaction } from '../../../database/transaction.ts'
import { HttpError } from '../../../http/http-error.ts'
import { session } from '../../../http/session.ts'
import { __ } from '../../../i18n/translator.ts'
import { config } from '../../../kernel/config.ts'
import { inject } from '../../../kernel/container.ts'
import { emit } from '../../../kernel/events.ts'
import { type Markup, raw } from '../../../views/markup.ts'
import { SessionStore } from '../../sessions/session-store.ts'
import { auth } from '../auth.ts'
import type { Role, User } from '../entities.ts'
import { factorStateOf } from './factor-state.ts'
import { countRecoveryCodes, dropRecoveryCodes, replaceRecoveryCodes } from './recovery-codes.ts'
import { dropKey, openKey, replaceKey, sealKey, storedKeyOf } from './stored-keys.ts'
import { addressOf, newKey, qrCodeOf, stepOf, tidyCode } from './totp.ts'

/** Enough to find and install an app. */
const TIME_TO_SET_UP = 30 * 60 * 1000

const announce = ({ id }: User, change: string): Promise<void> =>
  afterCommit(() => emit('account.changed', { user: id, change }))

function offeredKey({ id }: User): string | undefined {
  const { offeredKey: offer } = session().data
  return offer && offer.until > Date.now() ? openKey(id, offer.sealed) : undefined
}

/** Users' second factors. The caller is trusted: ask for the password first, with `auth().confirm()`. */
export class SecondFactors {
  /** `isReadable` is false once the `APP_KEY` that sealed the factor is lost. Recovery codes work even then. */
  async of({ id }: User): Promise<{
    isOn: boolean
    isRequired: boolean
    isReadable: boolean
    recoveryCodes: number
  }> {
    const state = await factorStateOf(id)
    if (!state.isOn) return { ...state, isReadable: false, recoveryCodes: 0 }
    const isReadable = (await storedKeyOf(id)) !== undefined
    return { ...state, isReadable, recoveryCodes: await countRecoveryCodes(id) }
  }

  /** Makes a key for the visitor's own account, which their session holds for half an hour. */
  begin({ id }: User): void {
    session().data.offeredKey = {
      sealed: sealKey(id, newKey()),
      until: Date.now() + TIME_TO_SET_UP,
    }
  }

  /** The key that `begin` has made: as text, as an `otpauth:` address and as an SVG. */
  offer(user: User): { key: string; address: string; qrCode: Markup } | null {
    const key = offeredKey(user)
    if (!key) return null
    const address = addressOf(key, config<string>('app.name'), user.email)
    return { key, address, qrCode: raw(qrCodeOf(address)) }
  }

  /**
   * Turns the offered key on, in place of any other, and ends the user's other sessions.
   * It gives the recovery codes, or null if `code` is not that key's.
   */
  async turnOn(user: User, code: string): Promise<string[] | null> {
    const key = offeredKey(user)
    const step = key && stepOf(key, tidyCode(code))
    if (!step) return null
    const codes = await transaction(async () => {
      await replaceKey(user.id, key, step)
      return replaceRecoveryCodes(user.id)
    }, OWN_WRITES)
    // Forms that are open in other tabs may hold work, so their token stays.
    const { id, data } = session()
    await auth().admit(user)
    session().data.token = data.token
    await afterCommit(() => inject(SessionStore).endAllOf(user.id, id))
    await announce(user, 'factor_on')
    return codes
  }

  /** Gives new recovery codes, and the old ones stop working. Without a factor it is a 409. */
  renewRecoveryCodes({ id }: User): Promise<string[]> {
    return transaction(async () => {
      if (!(await factorStateOf(id)).isOn) throw new HttpError(409, __('messages.factor.is_off'))
      return replaceRecoveryCodes(id)
    }, OWN_WRITES)
  }

  /** What its owner does. If a role requires the factor, it is a 409. */
  turnOff(user: User): Promise<void> {
    return transaction(async () => {
      if ((await factorStateOf(user.id)).isRequired)
        throw new HttpError(409, __('messages.factor.is_required'))
      await dropRecoveryCodes(user.id)
      if (await dropKey(user.id)) await announce(user, 'factor_off')
    }, OWN_WRITES)
  }

  /** Removes a factor that is lost, and ends the user's sessions. Says whether there was one. */
  reset(user: User): Promise<boolean> {
    return transaction(async () => {
      if (!(await dropKey(user.id))) return false
      await dropRecoveryCodes(user.id)
      await announce(user, 'factor_reset')
      await afterCommit(() => inject(SessionStore).endAllOf(user.id))
      return true
    }, OWN_WRITES)
  }

  async isRequiredBy({ id }: Role): Promise<boolean> {
    const sql = 'select role_id from flute_factor_roles where role_id = ?'
    return (await inject(EntityManager).execute(sql, [id])).length > 0
  }

  /** Members of such a role who have no factor count as guests until they set one up. */
  setRequiredBy({ id }: Role, isRequired: boolean): Promise<void> {
    return transaction(async (em) => {
      await em.execute('delete from flute_factor_roles where role_id = ?', [id])
      if (isRequired) await em.execute('insert into flute_factor_roles (role_id) values (?)', [id])
    }, OWN_WRITES)
  }
}

/**
 * Users' second factors.
 * @example const { isOn } = await secondFactors().of(user()!)
 */
export function secondFactors(): SecondFactors {
  return new SecondFactors()
}
