import { users } from '../../../core/features/auth/users.ts'
import { FluteError } from '../../../core/kernel/errors.ts'
import type { Command } from '../../command.ts'

export default {
  name: 'user:password',
  description: "Set an account's password, and end its sessions",
  options: {
    '--email <email>': "The account's address",
    '--password <password>': 'At least 8 characters; asked for at a terminal if left out',
  },
  async run(given, invocation) {
    const email = given.email ?? (await invocation.ask('--email', "The account's address"))
    await invocation.inSite(async () => {
      const user = await users().find(email)
      if (!user) throw new FluteError('E_USER_MISSING', `There is no account for ${email}.`)
      await users().setPassword(
        user,
        given.password ??
          (await invocation.ask('--password', 'The new password', { secret: true })),
      )
      console.log(`The password of ${user.email} is changed.`)
    })
  },
} satisfies Command<{ email?: string; password?: string }>
