import type { Command } from '../../command.ts'
import { OWNER_OPTION, withTokensOf } from './owner.ts'

export default {
  name: 'token:create',
  description: 'Make an API token, and print it on the last line',
  options: {
    ...OWNER_OPTION,
    '--name <name>': 'What it is for',
    '--permissions <keys>': 'Separated by commas; all that the account has unless given',
    '--days <days>': 'How long it works; 90 unless given',
  },
  run: (given, invocation) =>
    withTokensOf(given.email, invocation, async (tokens) => {
      const secret = await tokens.create({
        name: given.name ?? (await invocation.ask('--name', 'What the token is for')),
        permissions: given.permissions?.split(/[\s,]+/).filter(Boolean),
        days: given.days === undefined ? undefined : Number(given.days),
      })
      const { name, permissions, expiresAt } = (await tokens.list())[0]!
      const rights = permissions.includes('*') ? 'all that the account has' : permissions.join(', ')
      console.log(
        `Made the token "${name}". It expires on ${expiresAt.toISOString().slice(0, 10)}.`,
      )
      console.log(`Its permissions: ${rights || 'none'}. Copy it now: it is not shown again.`)
      console.log(secret)
    }),
} satisfies Command<Partial<Record<'email' | 'name' | 'permissions' | 'days', string>>>
