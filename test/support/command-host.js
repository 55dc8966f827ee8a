// Runs one `flute` command after another, as bin/flute.js would, in a process that loads Flute once.
import { mkdtempSync } from 'node:fs'
import { tmpdir } from 'node:os'
import path from 'node:path'

const { main } = await import('../../dist/cli.js')
await import('../../bin/register.js')

// esbuild keeps the working folder in which it was loaded, and gives paths from there. This one lasts,
// and lies beside every site's, so those paths are right from any of them.
process.chdir(mkdtempSync(path.join(tmpdir(), 'commands-')))
await import('esbuild')

const { exit } = process
process.on('disconnect', () => exit())

process.on('message', async ({ args, cwd, env, endMark }) => {
  process.chdir(cwd)
  for (const name of Object.keys(process.env)) delete process.env[name]
  Object.assign(process.env, env)
  process.argv = [...process.argv.slice(0, 2), ...args]

  const status = await new Promise((resolve) => {
    process.exit = resolve
    void main(process.argv)
  })
  for (const event of ['unhandledRejection', 'uncaughtException']) process.removeAllListeners(event)
  for (const stream of [process.stdout, process.stderr]) stream.write(`${endMark}${status}\n`)
})
