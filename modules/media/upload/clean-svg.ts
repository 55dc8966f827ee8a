import { escapeUTF8 } from 'entities'
import { Parser } from 'htmlparser2'

const DRAWING = new Set(
  `svg g defs symbol use switch view title desc style path rect circle ellipse line polyline polygon image
   text tspan textPath linearGradient radialGradient stop pattern clipPath mask marker filter
   animate animateMotion animateTransform set mpath`.split(/\s+/),
)
const NAMESPACES = ' xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'

function isKept(name: string, value: string): boolean {
  if (/^(xlink:)?href$/.test(name)) return /^(#|data:image\/(png|jpeg|gif|webp)[;,])/.test(value)
  return name === 'xml:space' || (/^[a-z][\w-]*$/i.test(name) && !/^(on|xmlns)/i.test(name))
}

/**
 * Writes a drawing anew from the elements and attributes that only draw. Undefined if it is cut off.
 * It is served in a sandbox too, but a copy that someone saves has no such header.
 */
export function cleanSvg(text: string): string | undefined {
  const open: (string | undefined)[] = []
  let svg = ''
  let whole = false
  const isDropping = (): boolean => whole || open.includes(undefined)
  const parser = new Parser(
    {
      onopentag(written, attributes) {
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
  parser.write(text)
  return whole ? svg : undefined
}
