import { users } from '../../../core/features/auth/users.ts'
import type { Command } from '../../command.ts'

export default {
  name: 'user:create',
  description: 'Create an account',
  options: {
    '--email <email>': 'The address to sign in with',
    '--password <password>': 'At least 8 characters; asked for at a terminal if left out',
    '--name <name>': 'The name to show',
    '--role <role>': 'A role, such as admin; none unless given',
  },
  async run({ name, role, ...given }, invocation) {
    const email = given.email ?? (await invocation.ask('--email', 'The address to sign in with'))
    const password =
      given.password ??
      (await invocation.ask('--password', 'A password of at least 8 characters', { secret: true }))
    const user = await invocation.inSite(() =>
      users().create({ email, password, name, roles: role ? [role] : [] }),
    )
    console.log(
      `Created ${user.email}, ${role ? `with the role ${role}` : 'with no role. For an admin, add --role admin'}.`,
    )
  },
} satisfies Command<Partial<Record<'email' | 'password' | 'name' | 'role', string>>>
