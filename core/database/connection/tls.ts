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
    disable: ['disabled', 'false', '0'],
    prefer: ['preferred'],
    'no-verify': ['trust', 'accept-invalid-certs', '{"rejectunauthorized":false}'],
    require: ['required', 'true', '1', 'strict', '{"rejectunauthorized":true}'],
    'verify-full': ['verify-identity'],
  }).flatMap(([mode, words]) => words.map((word) => [word, mode])),
)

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
): Encryption {
  const authority = sslrootcert === 'system' ? undefined : sslrootcert
  const mode = modeOf(sslmode ?? ssl ?? (sslrootcert ? 'verify-ca' : usual))
  if (mode === 'disable') return () => [false]
  const files = {
    ca: read('sslrootcert', authority, folder),
    cert: read('sslcert', sslcert, folder),
    key: read('sslkey', sslkey, folder),
    crl: read('sslcrl', sslcrl, folder),
    passphrase: sslpassword,
  }
  const verifies = mode === 'require' || mode.startsWith('verify')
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

function modeOf(written: string): string {
  const word = written.toLowerCase().replaceAll('_', '-').replaceAll(' ', '')
  const mode = SYNONYMS.get(word) ?? word
  if (MODES.includes(mode)) return mode
  throw new FluteError(
    'E_SETTING',
    `The sslmode of DATABASE_URL must be one of ${MODES.join(', ')}, and is "${written}".`,
  )
}

function read(parameter: string, file: string | undefined, folder: string): Buffer | undefined {
  try {
    return file ? readFileSync(path.resolve(folder, file)) : undefined
  } catch (cause) {
    const message = `The ${parameter} of DATABASE_URL cannot be read: ${messageOf(cause)}.`
    throw new FluteError('E_SETTING', message, { cause })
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
