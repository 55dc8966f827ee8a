import { Routes } from '../../core/http/routing/routes.ts'
import { type Command, JSON_OPTION } from '../command.ts'
import { type OutputOptions, printList } from '../output.ts'

export default {
  name: 'route:list',
  description: 'List the routes',
  options: JSON_OPTION,
  async run(options, invocation) {
    const routes = await invocation.inSite((scope) => scope.get(Routes).all)
    const rows = routes.map(({ methods, path, name, owner, middleware, declared }) => ({
      methods,
      path: path.text,
      name,
      owner,
      action: declared.action,
      middleware: middleware.map((each) =>
        typeof each === 'string' ? each : each.name || 'function',
      ),
    }))
    printList(
      rows.sort((a, b) => a.path.localeCompare(b.path)),
      options,
      {
        Method: ({ methods }) => methods.join('|'),
        Path: ({ path }) => path,
        Name: ({ name }) => name,
        Owner: ({ owner }) => owner,
        Action: ({ action }) => action,
        Middleware: ({ middleware }) => middleware.join(' '),
      },
    )
  },
} satisfies Command<OutputOptions>
