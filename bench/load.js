import { connect } from 'node:net'

const CONNECTIONS = 16

/**
 * Asks a server on this machine for one page, again and again, and gives the answers a second. It
 * only counts bytes, because a full HTTP client is slower than the servers that it would measure.
 */
export async function requestRate(port, headers, seconds, address = '/') {
  const lines = Object.entries({ host: `127.0.0.1:${port}`, ...headers }).map((pair) =>
    pair.join(': '),
  )
  const request = Buffer.from(`GET ${address} HTTP/1.1\r\n${lines.join('\r\n')}\r\n\r\n`)
  const start = performance.now()
  let answers = 0

  const run = (resolve, reject) => {
    let awaited = 0
    const callback = (length, buffer) => {
      if (awaited === 0) {
        const head = buffer.latin1Slice(0, buffer.indexOf('\r\n\r\n') + 4)
        if (!head.startsWith('HTTP/1.1 200')) return reject(new Error(head))
        awaited = head.length + Number(/content-length: (\d+)/i.exec(head)[1])
      }
      if ((awaited -= length) > 0) return
      answers++
      if (performance.now() - start < seconds * 1000) socket.write(request)
      else resolve(socket.destroy())
    }
    const socket = connect({
      port,
      host: '127.0.0.1',
      onread: { buffer: Buffer.alloc(1 << 17), callback },
    })
    socket.on('error', reject).write(request)
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, () => new Promise(run)))
  return answers / ((performance.now() - start) / 1000)
}
