import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { expect, onTestFinished } from 'vitest'
import { keepAssets, reuseAssets } from './built-assets.ts'
import { runWarm } from './warm-commands.ts'

export const PROJECT = path.resolve(import.meta.dirname, '../..')
const PROGRAM = path.join(PROJECT, 'bin/flute.js')
const ENV = { PATH: process.env.PATH, HOME: process.env.HOME, TMPDIR: tmpdir() }

export function run(program, args, options) {
  return new Promise((resolve) =>
    execFile(program, args, { env: ENV, ...options }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr, output: stdout + stderr }),
    ),
  )
}

/**
 * An empty folder for one test, and the `flute` program to run on it. A server has a process of its
 * own. Other commands share one, unless the test asks for `withOwnProcesses()`.
 */
export function siteFolder(files = {}, settings = {}) {
  const root = realpathSync(mkdtempSync(path.join(tmpdir(), 'flute-cli-')))
  const servers = []
  let ownProcesses = false
  const env = { ...ENV, ...settings }
  onTestFinished(async () => {
    await Promise.all(servers.map((server) => server.stop()))
    keepAssets(root)
    rmSync(root, { recursive: true, force: true })
  })

  const folder = {
    root,
    path: (name) => path.join(root, name),
    write(contents) {
      for (const [name, content] of Object.entries(contents)) {
        mkdirSync(path.dirname(folder.path(name)), { recursive: true })
        writeFileSync(
          folder.path(name),
          typeof content === 'string' || Buffer.isBuffer(content)
            ? content
            : JSON.stringify(content),
        )
      }
    },
    /** Spares the site from compiling Flute's own styles and scripts. */
    withAssets() {
      reuseAssets(root)
      return folder
    },
    withOwnProcesses() {
      ownProcesses = true
      return folder
    },
    start: (...args) =>
      spawn(process.execPath, [PROGRAM, ...args], { cwd: root, env, stdio: 'ignore' }),
    attempt: (...args) =>
      ownProcesses || ['serve', 'work'].includes(args[0])
        ? run(process.execPath, [PROGRAM, ...args], { cwd: root, env })
        : runWarm(args, { cwd: root, env }),
    async flute(...args) {
      const result = await folder.attempt(...args)
      expect(result.status, result.output).toBe(0)
      return result.stdout
    },
    json: async (...args) => JSON.parse((await folder.attempt(...args, '--json')).stdout),
    async serve(command = 'serve', ...flags) {
      const server = await startServer([command, '--port', '0', '--root', root, ...flags], env)
      servers.push(server)
      return server
    },
    async work() {
      const worker = await startServer(['work', '--root', root], env, /(waiting for jobs)/)
      servers.push(worker)
      return worker
    },
  }
  folder.write(files)
  return folder
}

async function startServer(args, env, greeting = /running.* at (\S+)/) {
  const child = spawn(process.execPath, [PROGRAM, ...args], { env })
  const ended = once(child, 'exit')
  const server = {
    output: '',
    text: async (address) => (await fetch(server.url + address)).text(),
    status: async (address) => (await fetch(server.url + address)).status,
    pid: child.pid,
    ended: ended.then(([status]) => status),
    async stop(signal) {
      child.kill(signal)
      return (await ended)[0]
    },
  }
  server.url = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        server.output += chunk
        const url = greeting.exec(server.output)?.[1]
        if (url) resolve(url)
      })
    }
    ended.then(() => reject(new Error(server.output)))
  })
  return server
}
