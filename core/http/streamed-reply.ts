import { finished, type Readable } from 'node:stream'
import type { Context } from 'koa'

/** They describe content that will not come. */
const CONTENT_HEADERS = [
  'Content-Encoding',
  'Content-Range',
  'Cache-Control',
  'ETag',
  'Last-Modified',
]

/**
 * Holds a streamed reply back until it has something to send, and throws if it fails before that.
 * @param onBreak Hears of a later failure. The connection is then cut, so that a part does not pass for the whole.
 */
export async function awaitFirstByte(
  stream: Readable,
  context: Context,
  onBreak: (error: Error) => void,
): Promise<void> {
  try {
    // One that flows has another reader, from whom a wait would take the first chunk.
    if (!stream.readableFlowing && !context.headerSent) await readable(stream, context)
  } catch (error) {
    for (const name of CONTENT_HEADERS) context.remove(name)
    throw error
  }
  finished(stream, { writable: false }, (error) => {
    // A visitor who has left ends the stream too.
    const isUnwanted = !context.writable || context.body !== stream
    if (!error || isUnwanted) return
    context.res.destroy()
    onBreak(error)
  })
}

function readable(stream: Readable, { res: response }: Context): Promise<void> {
  return new Promise((resolve, reject) => {
    const settle = (error?: Error | null): void => {
      stopWatching()
      stream.off('readable', settle)
      response.off('close', settle)
      if (error) reject(error)
      else resolve()
    }
    const stopWatching = finished(stream, { writable: false }, settle)
    stream.on('readable', settle)
    response.on('close', settle)
    if (response.destroyed) settle()
  })
}
