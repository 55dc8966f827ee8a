import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { onTestFinished } from 'vitest'

/** A proxy on loopback in front of a database. It can stop forwarding, and tell neither side. */
export async function proxyTo(databaseUrl) {
  const url = new URL(databaseUrl)
  const port = Number(url.port)
  const pairs = []
  let dropsNew = false
  const server = createServer({ allowHalfOpen: true }, (client) => {
    const pair = { sockets: [client], silent: dropsNew }
    pairs.push(pair)
    if (!dropsNew) pair.sockets.push(connect(port, '127.0.0.1'))
    for (const [index, socket] of pair.sockets.entries()) {
      const other = pair.sockets[1 - index]
      socket.setNoDelay(true)
      socket.on('data', (data) => pair.silent || other.write(data))
      socket.on('end', () => pair.silent || other.end())
      socket.on('error', () => pair.silent || other.destroy())
    }
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => {
    for (const socket of pairs.flatMap(({ sockets }) => sockets)) socket.destroy()
    server.close()
  })
  url.port = server.address().port
  return {
    url: url.href,
    /** Silences the connections that there are, for good. With `andNew`, those too that come before `mend()`. */
    silence({ andNew = false } = {}) {
      dropsNew = andNew
      for (const pair of pairs) pair.silent = true
    },
    mend: () => void (dropsNew = false),
  }
}
