import { secondFactors } from '../../../core/features/auth/second-factor/second-factors.ts'
import { users } from '../../../core/features/auth/users.ts'
import { FluteError } from '../../../core/kernel/errors.ts'
import type { Command } from '../../command.ts'

export default {
  name: 'user:reset-factor',
  description: "Remove an account's second factor, and end its sessions",
  options: { '--email <email>': "The account's address" },
  async run(given, invocation) {
    const email = given.email ?? (await invocation.ask('--email', "The account's address"))
    await invocation.inSite(async () => {
      const user = await users().find(email)
      if (!user) throw new FluteError('E_USER_MISSING', `There is no account for ${email}.`)
      if (!(await secondFactors().reset(user)))
        return console.log(`${user.email} has no second factor, so nothing has changed.`)
      console.log(`The second factor of ${user.email} is removed, and its sessions have ended.`)
      if ((await secondFactors().of(user)).isRequired)
        console.log('A role requires one, so the next sign-in will ask to set it up.')
    })
  },
} satisfies Command<{ email?: string }>
