import type { Command } from '../command.ts'
import { PORT_OPTION, runServer } from '../run-server.ts'

export default {
  name: 'dev',
  description: 'Serve the site, show errors in full, and reload on every change',
  options: PORT_OPTION,
  run: ({ port }, invocation) => runServer(invocation, { PORT: port, NODE_ENV: 'development' }),
} satisfies Command<{ port?: string }>
