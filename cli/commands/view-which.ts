import { isFile } from '../../core/kernel/files.ts'
import { shortPath } from '../../core/kernel/problem.ts'
import { Views } from '../../core/views/views.ts'
import { type Command, JSON_OPTION } from '../command.ts'
import { type OutputOptions, printList } from '../output.ts'

export default {
  name: 'view:which',
  description: 'Show where a view is looked for, and which file wins',
  arguments: { '<view>': 'A name such as layouts.app or blog::pages.show' },
  options: JSON_OPTION,
  async run({ view, ...options }, invocation) {
    const { finder } = await invocation.inSite((scope) => scope.get(Views))
    const winner = finder.find(view)
    if (!winner) throw finder.missing(view)
    const rows = finder
      .candidates(view)
      .map((file) => ({ file, exists: isFile(file), used: file === winner }))
    printList(rows, options, {
      State: ({ exists, used }) => (used ? 'used' : exists ? 'overridden' : 'absent'),
      File: ({ file }) => shortPath(file),
    })
  },
} satisfies Command<OutputOptions & { view: string }>
