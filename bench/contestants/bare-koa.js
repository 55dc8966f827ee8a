// Sends the bytes of a file, and does nothing else.
import { readFileSync } from 'node:fs'
import Koa from 'koa'

const body = readFileSync(process.argv[2])
const server = new Koa()
  .use((context) => {
    context.type = 'html'
    context.body = body
  })
  .listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`))
