import { isFile } from '../../core/kernel/files.ts'
import { shortPath } from '../../core/kernel/problem.ts'
import { Views } from '../../core/views/views.ts'
import { type Command, JSON_OPTION } from '../command.ts'
import { VIEW_ARGUMENT, viewNamed } from '../named-view.ts'
import { type OutputOptions, printList } from '../output.ts'

export default {
  name: 'view:which',
  description: 'Show where a view is looked for, and which file wins',
  arguments: VIEW_ARGUMENT,
  options: JSON_OPTION,
  async run({ view: written, ...options }, invocation) {
    const { finder } = await invocation.inSite((scope) => scope.get(Views))
    const view = await viewNamed(written, finder, invocation, options)
    const winner = finder.find(view)
    const rows = finder
      .candidates(view)
      .map((file) => ({ file, exists: isFile(file), used: file === winner }))
    printList(rows, options, {
      State: ({ exists, used }) => (used ? 'used' : exists ? 'overridden' : 'absent'),
      File: ({ file }) => shortPath(file),
    })
  },
} satisfies Command<OutputOptions & { view: string }>
