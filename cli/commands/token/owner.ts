import { users } from '../../../core/features/auth/users.ts'
import { type ApiTokens, apiTokens } from '../../../core/features/tokens/api-tokens.ts'
import { FluteError } from '../../../core/kernel/errors.ts'
import type { Invocation } from '../../invocation.ts'

export const OWNER_OPTION = { '--email <email>': "The account's address" }

/** Runs `work` on the tokens of the account that `--email` names. */
export async function withTokensOf<T>(
  given: string | undefined,
  invocation: Invocation,
  work: (tokens: ApiTokens) => Promise<T>,
): Promise<T> {
  const email = given ?? (await invocation.ask('--email', "The account's address"))
  return invocation.inSite(async () => {
    const user = await users().find(email)
    if (!user) throw new FluteError('E_USER_MISSING', `There is no account for ${email}.`)
    return work(apiTokens(user))
  })
}
