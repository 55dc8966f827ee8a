import { hash, randomBytes } from 'node:crypto'
import { settings, users } from 'flute-cms'

const SETTING = 'account.setup'
/** Each start prints a link. The last few stay good, for a site that has several servers. */
const KEPT = 10

const stored = async (): Promise<string[]> => (await settings().get<string[]>(SETTING)) ?? []

/** Only its hash is stored, so a copy of the database gives nobody a link. */
export async function issueSetupToken(): Promise<string> {
  const token = randomBytes(24).toString('hex')
  await settings().set(SETTING, [...(await stored()), hash('sha256', token)].slice(-KEPT))
  return token
}

export async function isSetupToken(token: string): Promise<boolean> {
  return (await stored()).includes(hash('sha256', token)) && !(await users().hasAdmin())
}

export function revokeSetupTokens(): Promise<void> {
  return settings().set(SETTING, undefined)
}
