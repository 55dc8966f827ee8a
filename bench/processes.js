import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import path from 'node:path'

export const FLUTE = path.join(import.meta.dirname, '../bin/flute.js')

/** The contestants have the first core, and this process, which makes the load, has the second. */
export const takeSecondCore = () => execFileSync('taskset', ['-apc', '1', String(process.pid)])

const ENV = { PATH: process.env.PATH, HOME: process.env.HOME }

export const runNode = (args, cores = '0', env = {}) =>
  execFileSync('taskset', ['-c', cores, process.execPath, ...args], {
    env: { ...ENV, ...env },
    encoding: 'utf8',
  })

const running = new Set()

export function startProcess(args, env, core = '0') {
  const child = spawn('taskset', ['-c', core, process.execPath, ...args], {
    env: { ...ENV, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const ended = once(child, 'exit')
  async function stop() {
    running.delete(stop)
    child.kill()
    await ended
  }
  running.add(stop)
  return { child, ended, stop }
}

/** Starts a server that prints its address, and fetches its first page. */
export async function startServer(args, env) {
  const started = performance.now()
  const { child, ended, stop } = startProcess(args, env)
  const [line] = await Promise.race([
    once(child.stdout, 'data'),
    ended.then(() => Promise.reject(new Error(`${args} ended.`))),
  ])
  const url = /http:\S+/.exec(line)[0]
  const page = async (headers, address = '/') =>
    (await fetch(new URL(address, url), { headers })).text()
  await page()
  return {
    url,
    page,
    pid: child.pid,
    port: Number(new URL(url).port),
    startTime: performance.now() - started,
    megabytes: () =>
      Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1]) / 1024,
    stop,
  }
}

export const stopAll = () => Promise.all([...running].map((stop) => stop()))
