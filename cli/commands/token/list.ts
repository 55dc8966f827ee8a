import { type Command, JSON_OPTION } from '../../command.ts'
import { printList } from '../../output.ts'
import { OWNER_OPTION, withTokensOf } from './owner.ts'

export default {
  name: 'token:list',
  description: "List an account's API tokens",
  options: { ...OWNER_OPTION, ...JSON_OPTION },
  async run({ email, json }, invocation) {
    printList(
      await withTokensOf(email, invocation, (tokens) => tokens.list()),
      { json },
      {
        Id: ({ id }) => String(id),
        Name: ({ name }) => name,
        Permissions: ({ permissions }) => permissions.join(', '),
        Expires: ({ expiresAt }) => expiresAt.toISOString(),
        'Last used': ({ usedAt }) => usedAt?.toISOString() ?? 'never',
      },
    )
  },
} satisfies Command<{ email?: string; json?: boolean }>
