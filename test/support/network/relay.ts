import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { onTestFinished } from 'vitest'

/** One address in front of a server on loopback, as a hosting company gives. `target` can be changed. */
export async function relayTo(target) {
  const pairs = new Set()
  const server = createServer((near) => {
    const pair = [near, connect(new URL(relay.target).port, '127.0.0.1')]
    pairs.add(pair)
    for (const [from, to] of [pair, pair.toReversed()])
      from.on('error', () => to.destroy()).pipe(to)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => {
    for (const socket of [...pairs].flat()) socket.destroy()
    server.close()
  })
  const relay = {
    target,
    url: Object.assign(new URL(target), { port: server.address().port }).href,
    /** The connections that are open stay open, and carry nothing any more. */
    silence() {
      for (const socket of [...pairs].flat()) socket.unpipe()
    },
  }
  return relay
}
