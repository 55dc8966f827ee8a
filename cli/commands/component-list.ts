import { Components } from '../../core/components/components.ts'
import { islandIn } from '../../core/components/island-reference.ts'
import { shortPath } from '../../core/kernel/problem.ts'
import { type Command, JSON_OPTION } from '../command.ts'
import { type OutputOptions, printList } from '../output.ts'

export default {
  name: 'component:list',
  description: 'List the components',
  options: JSON_OPTION,
  async run(options, invocation) {
    const components = await invocation.inSite((scope) => scope.get(Components))
    const rows = components.names().flatMap((name) => {
      const found = components.find(name)
      const kind = islandIn(found) ? 'island' : found?.kind
      return found ? { name, kind, owner: found.owner, file: found.file } : []
    })
    printList(rows, options, {
      Tag: ({ name }) => `<x-${name}>`,
      Kind: ({ kind }) => kind,
      File: ({ file }) => file && shortPath(file),
    })
  },
} satisfies Command<OutputOptions>
