import { isIP } from 'node:net'
import { settings } from '../../database/stored-settings.ts'
import { ValidationError } from '../../http/validation/validate.ts'
import { __ } from '../../i18n/translator.ts'
import { inject } from '../../kernel/container.ts'
import { Signer } from '../../kernel/signer.ts'
import { logActivity } from '../activity/activity.ts'
import { addressOf } from './addresses.ts'
import {
  MAIL_SETTING,
  passwordPurpose,
  SAME_AS_PASSWORD,
  type StoredServer,
  storedServer,
} from './mail-setup.ts'
import { holdsCertificate, TLS_PORTS } from './mail-url.ts'

const HOST_NAME = /^[\p{L}\p{M}\p{N}_-]+(\.[\p{L}\p{M}\p{N}_-]+)*$/u
const ENCRYPTIONS = ['offered', 'required', 'implicit', 'off']
const LONGEST = { host: 253, user: 500, password: 2000, from: 500, ca: 50_000 }

/** Checks and stores what an admin has typed. An empty password keeps the stored one. */
export async function storeServer(input: Record<string, unknown>): Promise<void> {
  const text = (name: string): string => String(input[name] ?? '').trim()
  const encryption = (text('encryption') || 'offered') as StoredServer['encryption']
  const typed: StoredServer = {
    host: text('host').toLowerCase(),
    port: Number(text('port') || (encryption === 'implicit' ? 465 : 587)),
    encryption,
    user: text('user'),
    password: String(input.password ?? ''),
    from: text('from'),
    ca: text('ca').replaceAll('\r\n', '\n'),
  }
  const errors = faultsOf(typed)
  if (TLS_PORTS.includes(typed.port) && encryption !== 'off') typed.encryption = 'implicit'
  if (typed.user && typed.user === typed.password.trim()) typed.user = SAME_AS_PASSWORD
  const [signer, purpose] = [inject(Signer), passwordPurpose(typed)]
  let password = typed.password && signer.seal(purpose, typed.password)
  if (typed.user && !password) {
    password = (await storedServer())?.password ?? ''
    if (!signer.open(purpose, password))
      errors.password = __(`flute-mail.wrong.${password ? 'retype' : 'password'}`)
  }
  if (Object.keys(errors).length > 0) throw new ValidationError(errors)
  await settings().set(MAIL_SETTING, { ...typed, password })
  await logActivity('settings', 'mail.set', { host: typed.host })
}

function faultsOf(typed: StoredServer): Record<string, string> {
  const { host, port, encryption, user, password, from, ca } = typed
  const errors: Record<string, string> = {}
  const refuse = (name: string, phrase = name, values?: Record<string, unknown>): void => {
    errors[name] = __(`flute-mail.wrong.${phrase}`, values)
  }
  if (!HOST_NAME.test(host) && !isIP(host)) refuse('host')
  if (!Number.isInteger(port) || port < 1 || port > 65535) refuse('port')
  if (!ENCRYPTIONS.includes(encryption)) refuse('encryption')
  if (password && !user) refuse('user')
  if (!addressOf(from)) refuse('from', 'address')
  if (ca && !holdsCertificate(ca)) refuse('ca')
  for (const [name, max] of Object.entries(LONGEST))
    if (typed[name as keyof typeof LONGEST]!.length > max) refuse(name, 'long', { max })
  return errors
}
