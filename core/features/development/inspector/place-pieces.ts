import type { Markers } from '../../../views/markers.ts'
import type { Piece } from '../tracer.ts'
import { isSameTag, runsOfTags, type StartTag } from './start-tags.ts'

/** The start tags of a page from the number `start` up to `end`, which is left out. */
interface Span {
  start: number
  end: number
}

export interface PlacedPiece extends Span {
  piece: Piece
}

/** Finds where each piece stands among a page's start tags. Of two with one span, the inner one comes later. */
export function placePieces(page: Piece, tags: StartTag[], markers: Markers): PlacedPiece[] {
  const placed: PlacedPiece[] = []
  const taken = new Set<string>()
  const whole = { start: 0, end: tags.length }
  const claimOf = ({ kind, name, file }: Piece, at: number): string =>
    `${kind} ${name} ${file} ${at}`

  function find(piece: Piece, runs: StartTag[][], within: Span): Span | undefined {
    let span: Span | undefined
    for (const run of runs) {
      for (let at = span?.end ?? within.start; at + run.length <= within.end; at++) {
        if (!run.every((tag, index) => isSameTag(tag, tags[at + index]!))) continue
        if (!span && run === runs[0] && taken.has(claimOf(piece, at) + ` ${run.length}`)) continue
        if (!span) taken.add(claimOf(piece, at) + ` ${run.length}`)
        span = { start: span?.start ?? at, end: at + run.length }
        break
      }
    }
    return span
  }

  function placeChildren({ children }: Piece, around: Span): void {
    let next = around.start
    const isPassage = ({ kind }: Piece): boolean => kind === 'passage'
    // A passage stands inside what is rendered after it, as a section does in its layout.
    for (const piece of [
      ...children.filter((each) => !isPassage(each)),
      ...children.filter(isPassage),
    ]) {
      const runs = runsOfTags(piece.html, markers)
      const span = isPassage(piece)
        ? (find(piece, runs, around) ?? find(piece, runs, whole))
        : (find(piece, runs, { ...around, start: next }) ?? find(piece, runs, around))
      if (span) placed.push({ piece, ...span })
      if (span) next = span.end
      placeChildren(piece, span ?? around)
    }
  }

  placeChildren(page, whole)
  return placed
}
