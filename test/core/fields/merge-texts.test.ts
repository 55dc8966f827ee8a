import fc from 'fast-check'
import { expect, test } from 'vitest'
import { mergeTexts } from '../../../core/fields/differences/merge-texts.ts'

test.each([
  ['paragraphs', 'a\n\nb\n\nc', 'A\n\nb\n\nc', 'a\n\nb\n\nC', 'A\n\nb\n\nC'],
  ['neighbouring lines', 'a\nb', 'a\nb\nc', 'a\nB', 'a\nB\nc'],
  ['words of a line', 'the cat sat', 'the dog sat', 'the cat ran', 'the dog ran'],
  ['a last word and a new sentence', 'Hi you.', 'Hi all.', 'Hi you. Bye.', 'Hi all. Bye.'],
  ['one line added by both', 'a\nb', 'a\nb\nc', 'A\nb\nc', 'A\nb\nc'],
  ['a removed line and an edit of the next', 'a\nb\nc', 'b\nc', 'a\nB\nc', 'B\nc'],
  ['Japanese', '今日は晴れです', '明日は晴れです', '今日は雨です', '明日は雨です'],
  ['Windows line ends', 'a\r\nb\r\nc', 'A\nb\nc', 'a\r\nb\r\nC', 'A\nb\nC'],
])('%s merge', (_, base, mine, theirs, merged) => {
  expect(mergeTexts(base, mine, theirs)).toEqual({ mine: merged, theirs: merged })
})

test.each([
  ['one word', 'a cat', 'a dog', 'a fox'],
  ['two halves of a price', 'It is 12.50', 'It is 13.50', 'It is 12.75'],
  ['additions at one place', 'a', 'a\nb', 'a\nc'],
  ['a removed line and an edit of it', 'a\nb c\nd', 'a\nd', 'a\nb x c\nd'],
  ['two first texts', '', 'a', 'b'],
])('%s clash', (_, base, mine, theirs) => {
  expect(mergeTexts(base, mine, theirs)).toEqual({ mine, theirs })
})

test('either outcome of a clash has the other changes of both', () => {
  expect(mergeTexts('a b c\nd', 'A b x\nd', 'a b y\nD')).toEqual({
    mine: 'A b x\nD',
    theirs: 'A b y\nD',
  })
})

test('texts too unlike to compare clash whole', () => {
  const [base, mine, theirs] = ['a', 'b', 'c'].map((letter) =>
    Array.from({ length: 3000 }, (_, index) => letter + index).join('\n'),
  )
  expect(mergeTexts(base, mine, theirs)).toEqual({ mine, theirs })
})

test('each word that a side wrote is once in its outcome, and none that it removed', () => {
  const base = 'a b c\nd e\n\nf g h\ni'.split(/(\s)/)
  const edits = fc.array(fc.tuple(fc.nat(base.length), fc.nat(3), fc.constantFrom(' ', '\n')), {
    maxLength: 3,
  })
  const edited = (steps, who) =>
    steps
      .reduce((all, [at, count, gap], n) => all.toSpliced(at, count, `${gap}${who}${n} `), base)
      .join('')
  const own = (text, who) => text.match(new RegExp(`${who}\\d`, 'g')) ?? []
  fc.assert(
    fc.property(edits, edits, (first, second) => {
      const sides = { mine: edited(first, 'mine'), theirs: edited(second, 'theirs') }
      const merged = mergeTexts(base.join(''), sides.mine, sides.theirs)
      for (const [who, text] of Object.entries(sides)) {
        expect(own(merged[who], who)).toEqual(own(text, who))
        expect(text.split(/\s/)).toEqual(
          expect.arrayContaining(merged[who].match(/\b[a-i]\b/g) ?? []),
        )
      }
    }),
    { seed: 22, numRuns: 1000 },
  )
})
