import { type Command, JSON_OPTION } from '../../command.ts'
import { type OutputOptions, printList } from '../../output.ts'

export default {
  name: 'module:list',
  description: 'List the modules and their states',
  options: JSON_OPTION,
  async run(options, invocation) {
    printList(await (await invocation.app()).modules.list(), options, {
      Key: ({ key }) => key,
      Name: ({ name }) => name,
      Version: ({ version, installedVersion = version }) =>
        version && installedVersion !== version
          ? `${installedVersion} (update to ${version})`
          : installedVersion,
      State: ({ state, keepsData }) => state.replace('-', ' ') + (keepsData ? ', data kept' : ''),
    })
  },
} satisfies Command<OutputOptions>
