import { FluteError } from '../../../core/kernel/errors.ts'
import type { Command } from '../../command.ts'
import { OWNER_OPTION, withTokensOf } from './owner.ts'

export default {
  name: 'token:revoke',
  description: 'End an API token',
  arguments: { '<id>': 'Its id, as token:list shows it' },
  options: OWNER_OPTION,
  async run({ id, email }, invocation) {
    if (!(await withTokensOf(email, invocation, (tokens) => tokens.revoke(Number(id)))))
      throw new FluteError('E_TOKEN_MISSING', `The account has no token with the id ${id}.`, {
        hint: '"flute token:list" shows the ids.',
      })
    console.log(`The token ${id} is revoked.`)
  },
} satisfies Command<{ id: string; email?: string }>
