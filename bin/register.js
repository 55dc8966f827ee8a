import './check-node.js'
import modules from 'node:module'

/** From this version on, hooks on a thread of their own are deprecated. */
const IN_THREAD_SINCE = 26

Object.assign(globalThis, { [Symbol.for('flute.hooks')]: true })
process.setSourceMapsEnabled(true)
if (parseInt(process.versions.node) < IN_THREAD_SINCE) {
  modules.register('./typescript-hooks.js', import.meta.url)
} else {
  const { resolve, loadSync } = modules.createRequire(import.meta.url)('./typescript-hooks.js')
  // @ts-expect-error The types are those of Node 20.
  modules.registerHooks({ resolve, load: loadSync })
}
