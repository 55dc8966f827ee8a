import { type Command, MODULE_KEY } from '../../command.ts'

export default {
  name: 'module:update',
  description: "Bring the database up to a module's files",
  arguments: MODULE_KEY,
  async run({ key }, invocation) {
    const { from, to, migrations } = await (await invocation.app()).modules.update(key)
    for (const name of migrations) console.log(`Applied ${name}`)
    console.log(
      from === to
        ? `"${key}" is up to date at ${to}.`
        : `"${key}" is updated from ${from} to ${to}.`,
    )
  },
} satisfies Command<{ key: string }>
