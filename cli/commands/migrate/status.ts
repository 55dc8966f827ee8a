import { type Command, JSON_OPTION } from '../../command.ts'
import { type OutputOptions, printList } from '../../output.ts'

export default {
  name: 'migrate:status',
  description: 'List migrations, applied and pending',
  arguments: { '[module]': "A module's key; every installed module unless given" },
  options: JSON_OPTION,
  async run({ module, ...options }, invocation) {
    printList(await (await invocation.app()).migrations.status(module), options, {
      Module: (row) => row.module,
      Migration: ({ name }) => name,
      State: ({ state }) => state,
    })
  },
} satisfies Command<OutputOptions & { module?: string }>
