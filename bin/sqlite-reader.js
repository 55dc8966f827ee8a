// The thread on which SQLite's long reads run. See core/database/dialects/sqlite-thread.ts.
import { createRequire } from 'node:module'
import { parentPort, workerData } from 'node:worker_threads'

// It must be the main thread's copy: two copies of SQLite in a process undo each other's file locks.
const orm = createRequire(import.meta.url).resolve('@mikro-orm/knex')
const Database = createRequire(orm)('libsql')

const port = /** @type {import('node:worker_threads').MessagePort} */ (parentPort)
const connection = new Database(workerData.filename)
connection.exec('pragma query_only = on')
connection.defaultSafeIntegers(true)

/**
 * A buffer crosses between threads as a plain array of bytes.
 * @param {unknown} value
 */
const asBound = (value) => (value instanceof Uint8Array ? Buffer.from(value) : value)

/** @param {{ sql: string, bindings: unknown[] }} query */
function answer({ sql, bindings }) {
  const start = performance.now()
  try {
    const rows = connection.prepare(sql).all(bindings.map(asBound))
    return { rows, took: performance.now() - start }
  } catch (error) {
    const { message, code } = /** @type {NodeJS.ErrnoException} */ (error)
    return { failure: { message, code } }
  }
}

port.on('message', (query) => {
  if (query) return port.postMessage(answer(query))
  connection.close()
  port.close()
})
