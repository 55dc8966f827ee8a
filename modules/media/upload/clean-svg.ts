import { setImmediate as otherRequests } from 'node:timers/promises'
import { escapeUTF8 } from 'entities'
import { Parser } from 'htmlparser2'
import { MAX_SVG_BYTES, MAX_SVG_DEPTH, refusal } from './limits.ts'

const DRAWING = new Set(
  `svg g defs symbol use switch view title desc style path rect circle ellipse line polyline polygon image
   text tspan textPath linearGradient radialGradient stop pattern clipPath mask marker filter
   animate animateMotion animateTransform set mpath`.split(/\s+/),
)
const NAMESPACES = ' xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'

/** Characters that are parsed before other requests get a turn. */
const CHUNK = 32 * 1024

function isKept(name: string, value: string): boolean {
  if (/^(xlink:)?href$/.test(name)) return /^(#|data:image\/(png|jpeg|gif|webp)[;,])/.test(value)
  return name === 'xml:space' || (/^[a-z][\w-]*$/i.test(name) && !/^(on|xmlns)/i.test(name))
}

/** Some editors keep styles in entities. Each is spelt out once, and only while the text stays a sane size. */
function withEntitiesSpelt(text: string): string {
  const declared = new Map(
    [...text.matchAll(/<!ENTITY\s+([\w.-]+)\s+(?:"([^"]*)"|'([^']*)')/g)].map(
      ([, name, double, single]) => [name, double ?? single!],
    ),
  )
  let room = MAX_SVG_BYTES
  return text.replace(/&([\w.-]+);/g, (whole, name) =>
    declared.has(name) && (room -= declared.get(name)!.length) > 0 ? declared.get(name)! : whole,
  )
}

/**
 * Writes a drawing anew from the elements and attributes that only draw. Undefined if it is cut off.
 * It is served in a sandbox too, but a copy that someone saves has no such header.
 */
export async function cleanSvg(text: string): Promise<string | undefined> {
  const open: (string | undefined)[] = []
  let svg = ''
  let whole = false
  // All that is inside a dropped element is dropped, so the innermost one tells.
  const isDropping = (): boolean => whole || (open.length > 0 && open.at(-1) === undefined)
  const parser = new Parser(
    {
      onopentag(written, attributes) {
        if (open.length >= MAX_SVG_DEPTH) throw refusal('nested', { limit: MAX_SVG_DEPTH })
        const name = written.replace(/^svg:/, '').replace(/^a$/, 'g')
        const draws =
          (DRAWING.has(name) || /^fe[A-Z][A-Za-z]+$/.test(name)) &&
          !/href|^\s*on/i.test(attributes.attributeName ?? '')
        if (!draws || isDropping()) return void open.push(undefined)
        const kept = Object.entries(attributes).filter(([key, value]) => isKept(key, value))
        svg += `<${name}${open.length === 0 ? NAMESPACES : ''}${kept.map(([key, value]) => ` ${key}="${escapeUTF8(value)}"`).join('')}>`
        open.push(name)
      },
      ontext(content) {
        if (open.length > 0 && !isDropping()) svg += escapeUTF8(content)
      },
      onclosetag() {
        const name = open.pop()
        if (name) svg += `</${name}>`
        if (name && open.length === 0) whole = true
      },
    },
    { xmlMode: true },
  )
  // Not ended, because that would close whatever a cut has left open.
  const spelt = withEntitiesSpelt(text)
  for (let at = 0; at < spelt.length && !whole; at += CHUNK) {
    parser.write(spelt.slice(at, at + CHUNK))
    await otherRequests()
  }
  return whole ? svg : undefined
}
