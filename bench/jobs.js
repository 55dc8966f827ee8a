import assert from 'node:assert/strict'
import path from 'node:path'
import { createInterface } from 'node:readline'
import { FLUTE, runNode, startProcess } from './processes.js'
import { write } from './sites.js'

const [WARM_UP, MEASURED] = [1000, 3000]

const FILES = {
  'module.json': JSON.stringify({
    key: 'load',
    name: 'Load',
    version: '1.0.0',
    providers: ['provider.ts'],
  }),
  'jobs/nothing.ts': `import { defineJob } from 'flute-cms'
    export default defineJob({ name: 'load.nothing', run() {} })`,
  'provider.ts': `import { dispatch, ModuleServiceProvider, transaction } from 'flute-cms'
    import nothing from './jobs/nothing.ts'
    const fill = async () => { for (let n = 0; n < ${WARM_UP + MEASURED}; n++) await dispatch(nothing, { n }) }
    export default class extends ModuleServiceProvider {
      async boot() {
        this.addCommand({ name: 'load:fill', description: 'Fill the queue', run: () => transaction(fill) })
        await this.bootstrapModule()
      }
    }`,
}

/** Has a worker on each of these cores empty a full queue of jobs that do nothing, and gives the jobs a second. */
export async function jobRate(root, cores, env = {}) {
  for (const [name, text] of Object.entries(FILES))
    write(path.join(root, 'modules/load', name), text)
  const flute = (...args) => runNode([FLUTE, ...args, '--root', root], '0,1', env)
  flute('module:install', 'load')
  flute('load:fill')

  const times = []
  const work = async (core) => {
    const { child } = startProcess([FLUTE, 'work', '--once', '--root', root], env, core)
    for await (const line of createInterface(child.stdout))
      if (line.endsWith('load.nothing done')) times.push(performance.now())
  }
  await Promise.all(cores.map(work))
  assert.equal(times.length, WARM_UP + MEASURED, 'Each job must run once.')
  return MEASURED / ((times.at(-1) - times[WARM_UP - 1]) / 1000)
}
