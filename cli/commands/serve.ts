import type { Command } from '../command.ts'
import { PORT_OPTION, runServer } from '../run-server.ts'

export default {
  name: 'serve',
  description: 'Serve the site',
  options: PORT_OPTION,
  run: ({ port }, invocation) => runServer(invocation, { PORT: port }),
} satisfies Command<{ port?: string }>
