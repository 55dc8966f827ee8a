import { onDemand } from '../kernel/on-demand.ts'
import { EMAIL } from './conversions.ts'

const topLevelDomains = onDemand<string[]>('tlds')

const STARTS_WITH_HOST = /^(?:[\p{L}\p{N}-]+\.)+(\p{L}{2,})(?::\d{1,5})?(?=[/?#]|$)/u
const PHONE_NUMBER = /^\+?([\s().-]*\d){6,15}$/
const PRIVATE_DOMAINS = ['test', 'example', 'local', 'localhost', 'internal', 'lan', 'onion']
/** Domains that more often end the name of a file. */
const ALSO_FILES = ['md', 'zip', 'mov', 'py', 'sh', 'ps', 'java', 'map', 'pub', 'cab']

function startsWithHost(address: string): boolean {
  const [host, ending] = STARTS_WITH_HOST.exec(address.toLowerCase()) ?? []
  if (!host || !ending) return false
  if (host.startsWith('www.') && host.split('.').length > 2) return true
  if (ALSO_FILES.includes(ending)) return address[host.length] === '/'
  return PRIVATE_DOMAINS.includes(ending) || topLevelDomains().includes(ending)
}

/** People leave the scheme out: of a site's address, an email address and a phone number. */
export function withScheme(address: string): string {
  if (startsWithHost(address)) return `https://${address}`
  if (/^[^/#]/.test(address) && EMAIL.test(address)) return `mailto:${address}`
  return PHONE_NUMBER.test(address) ? `tel:${address.replace(/[^+\d]/g, '')}` : address
}

/** Whether an address with no scheme looks like that of a file, such as `menu.pdf`. */
export const namesFile = (address: string): boolean =>
  /^[^\s/:?#@][^\s:?#@]*\.[a-z][a-z\d]{0,5}([?#]\S*)?$/i.test(address)
