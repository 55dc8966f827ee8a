import fc from 'fast-check'
import { expect, test } from 'vitest'
import { mergeValues } from '../../../core/fields/merge-values.ts'

function merge(base, mine, theirs, side = 'mine') {
  const clashes = []
  const value = mergeValues(base, mine, theirs, ({ path }) => (clashes.push(path.join('.')), side))
  return { value, clashes }
}

const row = (title, text = `About ${title}`) => ({ title, text })
const [a, b, c] = ['a', 'b', 'c'].map((title) => row(title))

test.each([
  [
    'different rows',
    [a, b],
    [row('a', 'x'), b],
    [a, row('b', 'y')],
    [row('a', 'x'), row('b', 'y')],
  ],
  ['rows that were alike', [a, a, a], [b, a, a], [a, a, c], [b, a, c]],
  ['a row added by each', [a], [a, b], [a, c], [a, b, c]],
  ['the same row added by both', [a], [a, b], [a, b, c], [a, b, c]],
  [
    'a moved row and an edit of it',
    [a, b, c],
    [c, a, b],
    [a, b, row('c', 'x')],
    [row('c', 'x'), a, b],
  ],
  ['a removed row and an edit of the next', [a, b], [b], [a, row('b', 'x')], [row('b', 'x')]],
  ['two languages', { en: 'a' }, { en: 'b' }, { en: 'a', ru: 'в' }, { en: 'b', ru: 'в' }],
  ['choices', ['a', 'b'], ['b'], ['a', 'b', 'c'], ['b', 'c']],
])('%s do not clash', (_, base, mine, theirs, value) => {
  expect(merge(base, mine, theirs)).toEqual({ value, clashes: [] })
})

test('a clash is settled alone, and the other changes of the losing side stay', () => {
  expect(merge([a, b], [row('a', 'x'), row('b', 'z')], [row('a', 'y'), b], 'theirs')).toEqual({
    value: [row('a', 'y'), row('b', 'z')],
    clashes: ['0.text'],
  })
})

test('a row that one removed and the other edited is a clash, and so is a list that only both would empty', () => {
  expect(merge([a, b], [b], [row('a', 'x'), b]).clashes).toEqual(['0'])
  expect(merge(['a', 'b'], ['a'], ['b'])).toEqual({ value: ['a'], clashes: [''] })
})

test('whatever either side wrote is in the merge once, or in a clash', () => {
  const kind = fc.constantFrom('add', 'move', 'remove', 'title', 'text')
  const edits = fc.array(fc.tuple(kind, fc.nat(3), fc.nat(3)), { maxLength: 4 })
  const edited = (steps, who) => {
    const rows = structuredClone([a, b, c])
    for (const [index, [kind, at, to]] of steps.entries()) {
      if (kind === 'add') rows.splice(at, 0, row(`<${who}${index}>`, ''))
      else if (kind === 'move') rows.splice(to, 0, ...rows.splice(at, 1))
      else if (kind === 'remove') rows.splice(at, 1)
      else if (rows[at]) rows[at][kind] = `<${who}${index}>`
    }
    return rows
  }
  const written = (value) => JSON.stringify(value).match(/<\w+>/g)?.sort() ?? []
  fc.assert(
    fc.property(edits, edits, (first, second) => {
      const sides = [edited(first, 'mine'), edited(second, 'theirs')]
      const lost = []
      const value = mergeValues([a, b, c], ...sides, ({ theirs }) => (lost.push(theirs), 'mine'))
      expect(written([value, lost])).toEqual(written(sides))
    }),
    { seed: 16, numRuns: 1000 },
  )
})
