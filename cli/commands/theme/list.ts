import { type Command, JSON_OPTION } from '../../command.ts'
import { type OutputOptions, printList } from '../../output.ts'

export default {
  name: 'theme:list',
  description: 'List the themes',
  options: JSON_OPTION,
  async run(options, invocation) {
    printList(await (await invocation.app()).themes.list(), options, {
      Key: ({ key }) => key,
      Name: ({ name }) => name,
      Version: ({ version }) => version,
      Extends: ({ parents }) => parents.join(' -> '),
      State: ({ active, problem }) =>
        [active && 'active', problem && 'broken'].filter(Boolean).join(', ') || undefined,
    })
  },
} satisfies Command<OutputOptions>
