import { rep, Role, settings } from 'flute-cms'

// Commands and layouts name a role by its key. So a key stays when its role is renamed, and goes to
// no other role: that one would be shown the widgets that were meant for the first.

const USED_KEYS = 'flute.role-keys'

const usedKeys = async (): Promise<string[]> => (await settings().get<string[]>(USED_KEYS)) ?? []

export async function reserveKey(key: string): Promise<void> {
  await settings().set(USED_KEYS, [...new Set([...(await usedKeys()), key])])
}

export async function issueKey(name: string): Promise<string> {
  const words = name.toLowerCase().match(/[\p{L}\p{N}]+/gu)
  const stem = words?.join('-').replace(/^(.{50}).+/u, '$1') ?? 'role'
  const used = await usedKeys()
  let key = stem
  for (let number = 2; used.includes(key) || (await rep(Role).count({ key })); number++)
    key = `${stem}-${number}`
  await reserveKey(key)
  return key
}
