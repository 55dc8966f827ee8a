import fc from 'fast-check'
import { inject, renderString } from 'flute-cms'
import { expect, test } from 'vitest'
import { SourceText } from '../../../core/kernel/text-file.ts'
import { scan } from '../../../core/views/scanner/scan.ts'
import { Views } from '../../../core/views/views.ts'
import { expectLinear, shapesOf, textOf } from '../../support/growth.ts'
import { sharedSite } from '../../support/sites.ts'

const site = await sharedSite()
const { language, templates } = await site.run(() => inject(Views))

const PIECES = [
  ...`{{ }} {{{ }}} {!! !!} {{-- --}} @ @@ @{{ ( ) [ ] { } ' " \` \${ \\ / /* */ // , ; < > /> = : ~ $a -> => a as in 1`.split(
    ' ',
  ),
  ...'@if( @if(a) @else @elseif(a) @endif @end @foreach( @forelse @empty @switch(a) @case(1) @break @verbatim @endverbatim'.split(
    ' ',
  ),
  ...'@section( @show @js @endjs @let( @props( @component( @slot( @!alert( @for( @each( @extends('.split(
    ' ',
  ),
  ...'<x-a </x-a> <x-a> <x-slot:a> <x-slot> </x-slot> <Alert <script> </script> <!-- --> :b= b= {...'.split(
    ' ',
  ),
  ...[' ', '\n', '\r\n', '\t', 'é', '😀', '@foreach(a as b)', '@endforeach', '{{ a }}'],
]
const piece = fc.constantFrom(...PIECES)
const soup = fc.array(
  fc.oneof(
    { weight: 9, arbitrary: piece },
    { weight: 1, arbitrary: fc.string({ unit: 'binary', maxLength: 3 }) },
  ),
  { maxLength: 25 },
)

test('any text compiles, or gives errors that lie inside it', () => {
  const outcomes = { compiled: 0, refused: 0 }
  const property = fc.property(soup, (pieces) => {
    const text = pieces.join('')
    const { template, faults } = templates.inspect(new SourceText('any.edge', text))
    outcomes[template ? 'compiled' : 'refused']++
    expect(Boolean(template)).toBe(faults.length === 0)
    for (const { place, hint, cause } of faults) {
      expect(cause).toBeUndefined()
      expect(hint).toBeTruthy()
      expect(place.column).toBeLessThanOrEqual(text.split(/\r\n|\r|\n/)[place.line - 1].length + 1)
    }
  })
  fc.assert(property, { seed: 20261221, numRuns: 4000 })
  expect(Math.min(outcomes.compiled, outcomes.refused)).toBeGreaterThan(500)
})

test('text with no syntax in it comes out as written', async () => {
  const plain = fc
    .string({ unit: fc.constantFrom(...'ab $`\\\'"\n\r\t{}<>&\u2028😀') })
    .filter((text) => !text.includes('{{'))
  const property = fc.asyncProperty(
    plain,
    async (text) => (await site.render(renderString(text))) === text,
  )
  await fc.assert(property, { seed: 7, numRuns: 300 })
})

/** The characters that scanning looks at, by index, by search or by pattern. No clock is involved. */
function workFor(text) {
  let work = 0
  const counted = {
    length: text.length,
    toString: () => text,
    charAt: (at) => (work++, text.charAt(at)),
    startsWith: (part, at) => ((work += part.length), text.startsWith(part, at)),
    matchAll: (pattern) => ((work += text.length), text.matchAll(pattern)),
    slice: (from, to) => ((work += text.slice(from, to).length), text.slice(from, to)),
    indexOf(part, from) {
      const found = text.indexOf(part, from)
      work += (found < 0 ? text.length : found) - from
      return found
    },
  }
  const spy = new Proxy(counted, {
    get: (target, key) =>
      key in target ? target[key] : (work++, text[typeof key === 'string' ? key : -1]),
  })
  const { exec } = RegExp.prototype
  RegExp.prototype.exec = function (subject) {
    const from = this.lastIndex
    const found = exec.call(this, subject)
    if (subject === spy)
      work += found ? found.index + found[0].length - from : this.sticky ? 1 : text.length - from
    return found
  }
  try {
    scan(new SourceText('any.edge', spy), language)
  } finally {
    RegExp.prototype.exec = exec
  }
  return work
}

test('the work of scanning is linear in the length of the text', () => {
  const units = fc.array(piece, { minLength: 1, maxLength: 4 }).map((pieces) => pieces.join(''))
  const property = fc.property(fc.oneof(fc.constant(''), piece), units, (start, unit) => {
    const text = start + unit.repeat(600)
    expect(workFor(text)).toBeLessThan(25 * text.length)
  })
  fc.assert(property, { seed: 11, numRuns: 400 })
  expect(workFor('{{ a }} '.repeat(600))).toBeGreaterThan(4800)
})

// Counting cannot see a pattern that backtracks, or work on what has been cut out of the text.
test('so is its processor time', async () => {
  for (const shape of shapesOf(PIECES, 100, 13))
    await expectLinear(
      (size) => scan(new SourceText('any.edge', textOf(shape, size)), language),
      48_000,
      shape,
    )
})

test('deep nesting is an error with a place, and no stack overflow', () => {
  for (const text of [
    '@if(a)'.repeat(20_000),
    `{{ ${'('.repeat(20_000)}1${')'.repeat(20_000)} }}`,
    `{{ a${'.b'.repeat(50_000)} }}`,
  ]) {
    expect(templates.inspect(new SourceText('deep.edge', text)).faults[0].place.line).toBe(1)
  }
})
