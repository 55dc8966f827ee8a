import { __ } from '../../../i18n/translator.ts'
import type { Container } from '../../../kernel/container.ts'
import { Views } from '../../../views/views.ts'
import type { Inspection, Maker } from '../browser/report.ts'
import type { Piece } from '../tracer.ts'
import { Origins } from './describe-origin.ts'
import { placePieces } from './place-pieces.ts'
import { runsOfTags } from './start-tags.ts'

/** What has made each element of a page. */
export function inspect(page: Piece, site: Container): Inspection {
  const { markers } = site.get(Views)
  const tags = runsOfTags(page.html, markers).flat()
  const origins = new Origins(site)
  const makers: Maker[] = []
  const numbers = new Map<string, number>()
  const numberOf = (piece: Piece): number => {
    const key = piece.file ?? `${piece.kind} ${piece.name}`
    // A template component is one maker with its view, and is met first.
    if (!numbers.has(key)) numbers.set(key, makers.push(origins.describe(piece)) - 1)
    return numbers.get(key)!
  }
  const spans = placePieces(page, tags, markers)
    .filter(({ piece }) => piece.name !== undefined || piece.file)
    .map(({ piece, start, end }) => ({ maker: numberOf(piece), start, end }))
  const phrase = (key: string): string => __(`flute-development.${key}`)
  return {
    elements: tags.map(({ key }) => key),
    makers,
    spans,
    phrases: {
      help: phrase('help'),
      lost: phrase('lost'),
      copy: phrase('copy'),
      copied: phrase('copied'),
      added: phrase('added'),
    },
  }
}
