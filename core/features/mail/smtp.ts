import { once } from 'node:events'
import net from 'node:net'
import tls from 'node:tls'
import { domainToASCII } from 'node:url'
import type { NodemailerError } from 'nodemailer'
import type MailComposer from 'nodemailer/lib/mail-composer'
import type SMTPConnection from 'nodemailer/lib/smtp-connection'
import { onDemand } from '../../kernel/on-demand.ts'
import { type MailAddress, wireForm } from './addresses.ts'
import type { Sender } from './mail-setup.ts'
import { MailFault } from './reasons.ts'
import { faultOf } from './smtp-faults.ts'
import type { Content } from './stored-mail.ts'

const composer = onDemand<typeof MailComposer>('nodemailer/lib/mail-composer')
const client = onDemand<typeof SMTPConnection>('nodemailer/lib/smtp-connection')

const USUAL_TIMEOUT = 30
/** A server may scan a message before it answers, so later answers get this many times as long. */
const PATIENCE = 4
const LOOPBACK = /^(localhost|127(\.\d+){3}|::1)$/i

export interface Letter extends Content {
  uuid: string
  to: MailAddress[]
  subject: string
  date: Date
}

type Done<T> = (error?: Error | null, result?: T) => void

/**
 * Hands a message to the server, for some of its recipients. Gives the fault of each one who did not get it.
 * It drives the connection itself, because nodemailer's transport cannot be stopped half-way.
 */
export async function transmit(
  sender: Sender,
  letter: Letter,
  emails: string[],
  signal: AbortSignal,
): Promise<Map<string, MailFault>> {
  const { server, from } = sender
  const envelope = { from: wireForm(from.email)!, to: emails.map((email) => wireForm(email)!) }
  const source = await compose(from, letter)
  const explain = (error: NodemailerError): MailFault =>
    error instanceof MailFault ? error : faultOf(error, server, from.email)
  let refusals: NodemailerError[]
  try {
    refusals = await converse(sender, envelope, source, signal)
  } catch (caught) {
    const error = caught as NodemailerError
    if (error.command !== 'RCPT TO' || !error.rejectedErrors)
      return new Map(emails.map((email) => [email, explain(error)]))
    refusals = error.rejectedErrors
  }
  return new Map(
    emails.flatMap((email) => {
      const refusal = refusals.find(({ recipient }) => recipient === wireForm(email))
      return refusal ? [[email, explain(refusal)]] : []
    }),
  )
}

function compose(from: MailAddress, letter: Letter): Promise<Buffer> {
  const { subject, text, html, date } = letter
  const header = ({ email, name = '' }: MailAddress): { address: string; name: string } => ({
    address: wireForm(email)!,
    name,
  })
  return new (composer())({
    from: header(from),
    to: letter.to.map(header),
    replyTo: letter.replyTo.map(header),
    messageId: `<${letter.uuid}@${wireForm(from.email)!.split('@')[1]}>`,
    headers: { 'Auto-Submitted': 'auto-generated' },
    subject,
    date,
    text,
    html,
    attachments: letter.files.map((file) => ({
      ...file,
      content: Buffer.from(file.content, 'base64'),
    })),
    disableFileAccess: true,
    disableUrlAccess: true,
  })
    .compile()
    .build()
}

async function converse(
  { server, clientName }: Sender,
  envelope: { from: string; to: string[] },
  source: Buffer,
  signal: AbortSignal,
): Promise<NodemailerError[]> {
  const { host, port, encryption, user, password } = server
  const timeout = Math.ceil((server.timeout ?? USUAL_TIMEOUT) * 1000)
  const isImplicit = encryption === 'implicit'
  const trust = {
    ca: server.ca || undefined,
    rejectUnauthorized: !server.trustsAnyone,
    servername: net.isIP(host) ? undefined : domainToASCII(host),
  }
  const socket = isImplicit ? tls.connect({ host, port, ...trust }) : net.connect({ host, port })
  const smtp = new (client())({
    host,
    name: clientName,
    connection: socket,
    secure: isImplicit,
    secured: isImplicit,
    requireTLS: encryption === 'required',
    ignoreTLS: encryption === 'off',
    tls: trust,
    greetingTimeout: timeout,
    socketTimeout: timeout * PATIENCE,
  })
  // It settles at the first error of either, and is left listening for those that closing brings.
  const broken = new Promise<never>((_, reject) => {
    smtp.on('error', reject)
    // nodemailer hears this too, and may know of a refusal that came before it.
    socket.on('error', (error) => setImmediate(reject, error))
    const late = Object.assign(new Error('The time is up.'), { code: 'ETIMEDOUT' })
    signal.addEventListener('abort', () => reject(late), { once: true })
  })
  broken.catch(() => {})
  const step = <T>(start: (done: Done<T>) => void): Promise<T> =>
    Promise.race([
      broken,
      new Promise<T>((resolve, reject) =>
        start((error, result) => (error ? reject(error) : resolve(result!))),
      ),
    ])

  try {
    signal.throwIfAborted()
    const connected = isImplicit ? 'secureConnect' : 'connect'
    await Promise.race([broken, once(socket, connected, { signal: AbortSignal.timeout(timeout) })])
    await step((done) => smtp.connect(done))
    const mayTellPassword = smtp.secure || encryption === 'off' || LOOPBACK.test(host)
    if (user && !mayTellPassword) throw new MailFault({ phrase: 'plain', values: { host } })
    if (user && smtp.allowsAuth) await step((done) => smtp.login({ user, pass: password }, done))
    const { rejectedErrors = [] } = await step<SMTPConnection.SentMessageInfo>((done) =>
      smtp.send({ ...envelope, size: source.length }, source, done),
    )
    smtp.quit()
    smtp.close()
    return rejectedErrors
  } catch (error) {
    smtp.close()
    socket.destroy()
    throw error
  }
}
