import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { simpleParser } from 'mailparser'
import { SMTPServer } from 'smtp-server'
import { onTestFinished } from 'vitest'

export const PASSWORD = 'p@ss/w#rd 9'
export const LOGIN = `ann:${encodeURIComponent(PASSWORD)}`

export const answer = (responseCode, text) => Object.assign(new Error(text), { responseCode })

/** A key, and a certificate for `localhost` that is its own authority. */
export function certificate() {
  const folder = mkdtempSync(path.join(tmpdir(), 'flute-smtp-'))
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key -out cert ' +
    '-subj /CN=localhost -addext subjectAltName=DNS:localhost'
  execFileSync('openssl', request.split(' '), { cwd: folder, stdio: 'ignore' })
  const [key, cert] = ['key', 'cert'].map((name) => readFileSync(path.join(folder, name), 'utf8'))
  rmSync(folder, { recursive: true })
  return { key, cert }
}

/** A server on loopback. It offers TLS only with a `key`, and refuses the addresses in `refusals`. */
export async function smtpServer({ port = 0, ...options } = {}, onEnd = onTestFinished) {
  const state = { received: [], logins: [], refusals: new Map() }
  const check = ({ address }, _, done) => done(state.refusals.get(address))
  const server = new SMTPServer({
    authOptional: true,
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 1,
    disabledCommands: options.key ? [] : ['STARTTLS'],
    onMailFrom: check,
    onRcptTo: check,
    onAuth({ username, password }, { secure }, done) {
      state.logins.push({ username, password, secure })
      if (password === PASSWORD) done(null, { user: username })
      else done(answer(535, `Not with ${password}`))
    },
    async onData(stream, { envelope, secure }, done) {
      const recipients = envelope.rcptTo.map(({ address }) => address)
      state.received.push(Object.assign(await simpleParser(stream), { recipients, secure }))
      done()
    },
    ...options,
  })
  // A client that refuses the certificate hangs up, which the server takes for an error.
  server.on('error', () => {})
  await once(server.listen(port, '127.0.0.1'), 'listening')
  let closed
  const close = () => (closed ??= new Promise((resolve) => server.close(resolve)))
  onEnd(close)
  return { ...state, port: server.server.address().port, close }
}
