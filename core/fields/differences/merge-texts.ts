import { applied, type Edit, editsBetween, newDeadline, withPlainBreaks, wordsOf } from './edits.ts'

/** What a merge gives if the one side wins each clash, and if the other does. With no clash they are equal. */
export interface Outcomes<Text = string> {
  mine: Text
  theirs: Text
}

/** A stretch of the base, and the edits that each side has made in it. */
interface Stretch extends Outcomes<Edit[]> {
  start: number
  end: number
}

type Collide = (a: Edit, b: Edit) => boolean

const touch: Collide = (a, b) => a.start <= b.end && b.start <= a.end

/** Neighbouring lines are apart, unless nothing says which comes first, or one line would come out twice. */
const linesCollide: Collide = (a, b) => {
  if (!touch(a, b)) return false
  const overlap = a.start < b.end && b.start < a.end
  const insertAtOnePlace = a.start === a.end && b.start === b.end
  const lines = new Set(a.added)
  return overlap || insertAtOnePlace || b.added.some((line) => line.trim() && lines.has(line))
}

/** Gives `base` with the changes of both sides: by lines, and where both have changed a line, by its words. */
export function mergeTexts(base: string, mine: string, theirs: string): Outcomes {
  const deadline = newDeadline()
  const [was, own, other] = [base, mine, theirs].map((text) => withPlainBreaks(text).split('\n'))
  const byWords = (lines: string[], sides: Outcomes<string[]>): Outcomes<string[]> => {
    if ([lines, sides.mine, sides.theirs].some(({ length }) => length === 0)) return sides
    const [a, b, c] = [lines, sides.mine, sides.theirs].map((each) => wordsOf(each.join('\n')))
    const merged = mergeTokens(a!, { mine: b!, theirs: c! }, touch, deadline)
    return { mine: [merged.mine.join('')], theirs: [merged.theirs.join('')] }
  }
  const merged = mergeTokens(was!, { mine: own!, theirs: other! }, linesCollide, deadline, byWords)
  return { mine: merged.mine.join('\n'), theirs: merged.theirs.join('\n') }
}

/** @param refine Has another try at a stretch that both have changed. */
function mergeTokens(
  base: string[],
  sides: Outcomes<string[]>,
  collide: Collide,
  deadline: number,
  refine = (_: string[], clash: Outcomes<string[]>): Outcomes<string[]> => clash,
): Outcomes<string[]> {
  const edits = {
    mine: joinedOverBlanks(base, editsBetween(base, sides.mine, deadline)),
    theirs: joinedOverBlanks(base, editsBetween(base, sides.theirs, deadline)),
  }
  const settled = stretchesOf(edits, collide).map(({ start, end, mine, theirs }) => {
    const [own, other] = [applied(base, mine, start, end), applied(base, theirs, start, end)]
    if (theirs.length === 0) return { start, end, mine: own, theirs: own }
    if (mine.length === 0) return { start, end, mine: other, theirs: other }
    return { start, end, ...refine(base.slice(start, end), { mine: own, theirs: other }) }
  })
  const outcomeOf = (side: keyof Outcomes): string[] => {
    const chosen = settled.map((stretch) => ({ ...stretch, added: stretch[side] }))
    return applied(base, chosen, 0, base.length)
  }
  return { mine: outcomeOf('mine'), theirs: outcomeOf('theirs') }
}

/** One blank line is like another, so a paragraph that seems to have jumped over one has been rewritten. */
function joinedOverBlanks(base: string[], edits: Edit[]): Edit[] {
  const growthOf = ({ start, end, added }: Edit): number => added.length - (end - start)
  const joined: Edit[] = []
  for (const edit of edits) {
    const last = joined.at(-1)
    const isJump =
      last &&
      growthOf(last) * growthOf(edit) < 0 &&
      base.slice(last.end, edit.start).every((token) => token.trim() === '')
    if (!isJump) joined.push(edit)
    else
      Object.assign(last, {
        added: applied(base, [last, edit], last.start, edit.end),
        end: edit.end,
      })
  }
  return joined
}

/** Puts the edits of both sides in order, and those that collide together. */
function stretchesOf(edits: Outcomes<Edit[]>, collide: Collide): Stretch[] {
  const all = (['mine', 'theirs'] as const)
    .flatMap((side) => edits[side].map((edit) => ({ side, edit })))
    .sort((a, b) => a.edit.start - b.edit.start || a.edit.end - b.edit.end)
  const stretches: Stretch[] = []
  for (const { side, edit } of all) {
    const rival = stretches.at(-1)?.[side === 'mine' ? 'theirs' : 'mine'].at(-1)
    if (!rival || !collide(rival, edit))
      stretches.push({ start: edit.start, end: edit.end, mine: [], theirs: [] })
    const stretch = stretches.at(-1)!
    stretch[side].push(edit)
    stretch.end = Math.max(stretch.end, edit.end)
  }
  return stretches
}
