import { type FieldType, Refusal } from 'flute-cms'
import { MAPS } from './maps.ts'
import type { Addresses, Service } from './service.ts'
import { VIDEOS } from './videos.ts'

declare module 'flute-cms' {
  interface FieldTypes {
    'widgets-embed': { options: Omit<FieldTypes['url']['options'], 'required'>; value: string }
  }
}

type Embed = Addresses & { service: string; kind: Service['kind'] }

const LONGEST = 10_000
const SHORT_LINK =
  /^((maps\.app\.)?goo\.gl|share\.google|g\.page|g\.co|vk\.cc|clck\.ru|(osm|openstreetmap)\.org\/go)\//

const refusal = (reason: string): Refusal => Refusal.because(`widgets.embed.refused.${reason}`)

function sourceOf(tag: string, code: string): string | undefined {
  const source = new RegExp(
    String.raw`<${tag}\b[^<>]*?\ssrc\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))`,
    'i',
  )
  return source.exec(code)?.slice(1).find(Boolean)
}

/** The address in what was pasted. The constructor of Yandex's maps gives a script in place of a frame. */
function addressIn(pasted: string): string {
  const address = (sourceOf('iframe', pasted) ?? sourceOf('script', pasted) ?? pasted)
    .trim()
    .replace(/&(amp|#0?38);/g, '&')
    .replace(/&#0?39;/g, "'")
  return /^[a-z]+:/i.test(address) ? address : `https://${address.replace(/^\/\//, '')}`
}

/** What an address or an embed code shows, or why it cannot be shown. No service is asked. */
export function embedOf(pasted: string): Embed | Refusal {
  const text = addressIn(pasted)
  if (!/^https?:\/\/[^/\n][^\n]*$/i.test(text) || !URL.canParse(text)) return refusal('address')
  const address = new URL(text)
  const host = address.hostname.replace(/^(www|m)\./, '')
  if (SHORT_LINK.test(host + address.pathname)) return refusal('short')
  const service = [...VIDEOS, ...MAPS].find(({ hosts }) => hosts.test(host))
  if (!service) return refusal(host.includes('.') ? 'service' : 'address')
  const addresses = service.read(address)
  return addresses
    ? { ...addresses, service: service.key, kind: service.kind }
    : refusal(service.kind)
}

/** Of an embed code, only its address is stored. */
export const EMBED_ADDRESS: FieldType<'widgets-embed'> & { component: string } = {
  component: 'admin::inputs.textarea',
  blank: () => '',
  parse(input) {
    if (typeof input !== 'string') return refusal('address')
    if (input.length > LONGEST) return refusal('long')
    if (input.trim() === '') return ''
    const embed = embedOf(input)
    return embed instanceof Refusal ? embed : addressIn(input)
  },
}
