import { readFileSync } from 'node:fs'
import { isIP } from 'node:net'
import path from 'node:path'
import { checkServerIdentity, type ConnectionOptions, type PeerCertificate } from 'node:tls'
import { FluteError, messageOf } from '../../kernel/errors.ts'
import { codeOf } from '../../kernel/faults.ts'
import { type Host, isSocket, type ServerAddress } from './address.ts'

const MODES = ['disable', 'allow', 'prefer', 'no-verify', 'require', 'verify-ca', 'verify-full']

/** The words of MySQL's and MariaDB's clients, and the values of `ssl`. */
const SYNONYMS = new Map(
  Object.entries({
    disable: ['disabled', 'false', '0', 'no', 'off'],
    prefer: ['preferred'],
    'no-verify': ['trust', 'accept-invalid-certs', '{"rejectunauthorized":false}'],
    require: ['required', 'true', '1', 'yes', 'on', 'strict', '{"rejectunauthorized":true}'],
    'verify-full': ['verify-identity'],
  }).flatMap(([mode, words]) => words.map((word) => [word, mode])),
)

type Warn = (message: string) => void

/** The ways to try a host, in order. `false` is plain text. */
export type Encryption = (host: Host) => (ConnectionOptions | false)[]

/**
 * What libpq's `sslmode` means, except that `require` checks the certificate.
 * @param folder Where the paths of certificates start.
 */
export function encryptionOf(
  { ssl, sslmode, sslrootcert, sslcert, sslkey, sslcrl, sslpassword }: ServerAddress['parameters'],
  usual: string,
  folder: string,
  warn: Warn,
): Encryption {
  const authority = sslrootcert === 'system' ? undefined : sslrootcert
  const mode = modeOf(sslmode ?? ssl ?? (sslrootcert ? 'verify-ca' : usual), warn)
  if (mode === 'disable') return () => [false]
  const verifies = mode === 'require' || mode.startsWith('verify')
  // A file that the server is checked with is a must. Whether the client needs its own is for the server to say.
  const goOn: Warn = (message) => warn(`${message} Flute connects without it.`)
  const files = {
    ca: read('sslrootcert', authority, folder, verifies ? undefined : goOn),
    cert: read('sslcert', sslcert, folder, goOn),
    key: read('sslkey', sslkey, folder, goOn),
    crl: read('sslcrl', sslcrl, folder, verifies ? undefined : goOn),
    passphrase: sslpassword,
  }
  // Anyone can have a certificate from a public authority, so there the name is all that counts.
  const checksName = verifies && !(mode === 'verify-ca' && authority)
  return (host) => {
    if (isSocket(host)) return [false]
    const tls: ConnectionOptions = {
      ...files,
      servername: isIP(host.name) ? undefined : host.name,
      rejectUnauthorized: verifies,
      checkServerIdentity: (_, certificate) =>
        checksName ? checkName(host.name, certificate) : undefined,
    }
    if (mode === 'allow') return [false, tls]
    return mode === 'prefer' ? [tls, false] : [tls]
  }
}

/** A word that is not known gets the strictest mode, which cannot be less than was meant. */
function modeOf(written: string, warn: Warn): string {
  const word = written.toLowerCase().replaceAll('_', '-').replaceAll(' ', '')
  const mode = SYNONYMS.get(word) ?? word
  if (MODES.includes(mode)) return mode
  warn(
    `The sslmode of DATABASE_URL must be one of ${MODES.join(', ')}, so "${written}" is taken for verify-full.`,
  )
  return 'verify-full'
}

function read(
  parameter: string,
  file: string | undefined,
  folder: string,
  goOn?: Warn,
): Buffer | undefined {
  try {
    return file ? readFileSync(path.resolve(folder, file)) : undefined
  } catch (cause) {
    const message = `The ${parameter} of DATABASE_URL cannot be read: ${messageOf(cause)}.`
    if (!goOn) throw new FluteError('E_SETTING', message, { cause })
    goOn(message)
    return undefined
  }
}

/** libpq also finds an IP address in the common name, if the certificate lists no address. */
function checkName(host: string, certificate: PeerCertificate): Error | undefined {
  const listsAddresses = certificate.subjectaltname?.includes('IP Address:')
  if (isIP(host) && !listsAddresses && certificate.subject?.CN === host) return undefined
  return checkServerIdentity(host, certificate)
}

export const lacksTls = (error: unknown): boolean =>
  /does not support SSL|ssl not enabled/.test(messageOf(error))

/** What to write in the address, if a connection failed over TLS. */
export function tlsAdvice(error: unknown): string | undefined {
  if (lacksTls(error))
    return 'Turn TLS on there, or write sslmode=disable in DATABASE_URL to connect in plain text'
  if (/no encryption|SSL off|insecure transport/.test(messageOf(error)))
    return 'If the server asks for TLS, write sslmode=require in DATABASE_URL'
  if (!/CERT|SELF_SIGNED|UNABLE_TO_VERIFY|TLS_IDENTITY/.test(codeOf(error))) return undefined
  return (
    "In DATABASE_URL, write sslrootcert=<file> with the certificate of the server's authority, " +
    "and also sslmode=verify-ca if the server's own is for another name; or sslmode=no-verify to check nothing"
  )
}
