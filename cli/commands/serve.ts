import cluster from 'node:cluster'
import type { Command } from '../command.ts'
import { PORT_OPTION, runServer, toldToStop } from '../run-server.ts'
import { parseWorkers, superviseWorkers } from '../workers.ts'

export default {
  name: 'serve',
  description: 'Serve the site',
  options: {
    ...PORT_OPTION,
    '--workers <count>': 'How many processes share the port; auto for one a core',
    '--no-jobs': 'Leave the jobs to other processes, such as "flute work"',
  },
  async run({ port, workers, jobs }, invocation) {
    const count = parseWorkers(workers)
    if (count === 1 || cluster.isWorker) return runServer(invocation, { PORT: port }, { jobs })
    invocation.failed = !(await superviseWorkers(count, toldToStop()))
  },
} satisfies Command<{ port?: string; workers?: string; jobs: boolean }>
