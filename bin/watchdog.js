// Runs on a thread of its own, and ends a server whose main thread has stopped answering.
import { appendFileSync, writeSync } from 'node:fs'
import { Session } from 'node:inspector'
import { workerData } from 'node:worker_threads'

/** @type {{ patience: Int32Array, logFile: string, lastWords: string }} */
const { patience, logFile, lastWords } = workerData
const TIME_FOR_LAST_WORDS = 3000

// Ticks are counted, and not the clock, because a machine that has slept has not been stuck.
const watching = setInterval(() => {
  if (Atomics.sub(patience, 0, 1) > 0) return
  clearInterval(watching)
  setTimeout(endUnexplained, TIME_FOR_LAST_WORDS)
  // The inspector interrupts running JavaScript, so this runs on top of the stuck stack.
  const session = new Session()
  session.connectToMainThread()
  session.post('Runtime.evaluate', { expression: lastWords })
}, 1000)

function endUnexplained() {
  const message =
    'The server is stuck outside JavaScript, as in execSync(), and ends so that it can be started again.'
  const entry = { level: 'error', time: new Date().toISOString(), channel: 'flute', message }
  try {
    appendFileSync(logFile, `${JSON.stringify(entry)}\n`)
    writeSync(2, `[flute] error: ${message}\n`)
  } finally {
    process.kill(process.pid, 'SIGKILL')
  }
}
