import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Layout } from '../../../../core/features/layouts/layout-document.ts'
import { mergeLayouts } from '../../../../core/features/layouts/merge-layouts.ts'

const IDS = ['a', 'b', 'c', 'd']
const region = fc.constantFrom('main', 'sidebar')
const edits = fc.array(
  fc.record({
    kind: fc.constantFrom('add', 'move', 'remove', 'set'),
    id: fc.constantFrom(...IDS),
    region,
    at: fc.nat(4),
  }),
  { maxLength: 6 },
)

function edited(steps, who) {
  const layout = new Layout()
  for (const id of IDS) layout.add('main', { id, widget: 'text' })
  for (const [index, { kind, id, region, at }] of steps.entries()) {
    if (kind === 'add')
      layout.insert(region, { id: who + index, widget: 'text', settings: {}, width: 12 }, at)
    if (kind === 'move') layout.move(id, region, at)
    if (kind === 'remove') layout.remove(id)
    if (kind === 'set' && layout.find(id)) layout.find(id).placement.settings[who] = at
  }
  return layout
}

const base = edited([])

function merge(mine, theirs) {
  const { layouts, clashes } = mergeLayouts({
    targets: ['site'],
    base: [base],
    mine: [mine],
    theirs: [theirs],
    comparable: (placement) => placement,
  })
  return { layout: layouts[0], clashes }
}

test('whatever either side added or wrote is in the merge, once', () => {
  fc.assert(
    fc.property(edits, edits, (first, second) => {
      const sides = [edited(first, 'mine'), edited(second, 'theirs')]
      const { layout } = merge(...sides)
      const ids = layout.all().map(({ id }) => id)
      expect(new Set(ids).size).toBe(ids.length)
      for (const { id, settings } of sides.flatMap((side) => side.all())) {
        if (!IDS.includes(id) || Object.keys(settings).length > 0)
          expect(layout.find(id).placement.settings).toMatchObject(settings)
      }
    }),
    { seed: 8, numRuns: 400 },
  )
})

test('if one side changed nothing, the merge is the other side', () => {
  fc.assert(
    fc.property(edits, (steps) => {
      const side = edited(steps, 'one')
      expect(merge(side, base).layout.stored()).toEqual(side.stored())
      expect(merge(base, side).layout.stored()).toEqual(side.stored())
    }),
    { seed: 8, numRuns: 400 },
  )
})

test('a value that both changed is mine, and is reported', () => {
  const [mine, theirs] = [1, 2].map((at) => edited([{ kind: 'set', id: 'a', at }], 'title'))
  const { layout, clashes } = merge(mine, theirs)
  expect([
    layout.find('a').placement.settings,
    clashes.map(({ placement }) => placement.id),
  ]).toEqual([{ title: 1 }, ['a']])
})
