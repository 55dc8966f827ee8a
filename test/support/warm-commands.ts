import { spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import path from 'node:path'

const HOST = path.join(import.meta.dirname, 'command-host.js')
const idle = []

/** Runs a `flute` command in a process that has Flute loaded, which is most of a command's cost. */
export async function runWarm(args, { cwd, env }) {
  const host =
    idle.pop() ?? spawn(process.execPath, [HOST], { env, stdio: ['pipe', 'pipe', 'pipe', 'ipc'] })
  const endMark = randomUUID()
  host.send({ args, cwd, env, endMark })
  const [out, error] = await Promise.all(
    [host.stdout, host.stderr].map((stream) => readUntil(stream, endMark)),
  )
  idle.push(host)
  return { status: out.status, stdout: out.text, stderr: error.text, output: out.text + error.text }
}

function readUntil(stream, endMark) {
  return new Promise((resolve, reject) => {
    let read = ''
    const onEnd = () => reject(new Error(`The command ended its process. It printed:\n${read}`))
    const onData = (chunk) => {
      const [text, status] = (read += chunk).split(endMark)
      if (!status?.endsWith('\n')) return
      stream.off('data', onData).off('end', onEnd)
      resolve({ text, status: Number(status) })
    }
    stream.setEncoding('utf8').on('data', onData).on('end', onEnd)
  })
}
