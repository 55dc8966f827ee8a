import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseFields } from '../../../core/http/body.ts'
import { expectLinear, shapesOf, textOf } from '../../support/growth.ts'
import { moduleFiles, routes, sharedSite } from '../../support/sites.ts'

const site = await sharedSite({
  modules: ['echo'],
  files: moduleFiles('echo', {
    'routes.ts': routes(`router.post('/echo', () => ({ body: request().body })).middleware('api')`),
  }),
})
const send = (body, type = 'application/x-www-form-urlencoded') =>
  site.post('/echo', {
    body,
    csrf: false,
    headers: { 'content-type': type, accept: 'application/json' },
  })
const MULTIPART = 'multipart/form-data; boundary=b'
const part = (name, more = '', value = '1') =>
  `--b\r\nContent-Disposition: form-data; name="${name}"${more}\r\n\r\n${value}\r\n`

const PIECES =
  'a [ ] [] [0] [999] [a] = & % %5B %5D %00 %ff + . , __proto__ [__proto__] [length] [toString] я'.split(
    ' ',
  )

test('any form is read or refused as malformed, in either encoding', async () => {
  const name = fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }).map((each) => each.join(''))
  const damage = fc.constantFrom(
    '',
    '',
    '; filename="a"',
    '; filename=""',
    "; filename*=utf-16le''%00%d8",
    '\r\n:',
    '"',
  )
  const statuses = new Set()
  const property = fc.asyncProperty(
    fc.array(name, { maxLength: 5 }),
    damage,
    fc.nat(20),
    async (names, more, cut) => {
      const parts = `${names.map((each) => part(each, more)).join('')}--b--`
      for (const { status } of [
        await send(names.map((each) => `${each}=1`).join('&')),
        await send(cut > 15 ? parts.slice(0, -cut) : parts, MULTIPART),
      ]) {
        expect([200, 400]).toContain(status)
        statuses.add(status)
      }
    },
  )
  await fc.assert(property, { seed: 23, numRuns: 100 })
  expect(statuses.size).toBe(2)
})

test('the time of reading a form grows no faster than its length', async () => {
  const read = async (text) => site.run(() => parseFields(text))
  for (const shape of shapesOf(PIECES, 80, 29)) {
    await expectLinear(
      (size) => read(textOf(shape, size)).catch((error) => expect(error.status).toBe(400)),
      100_000,
      shape,
    )
  }
})

test('names that would make huge empty lists are refused, and the longest real list is not', async () => {
  const fields = (nameOf) => Array.from({ length: 2000 }, (_, index) => nameOf(index))
  const sparse = fields((index) => `a${index}${'[1000]'.repeat(32)}`)
  for (const refused of [
    await send(sparse.join('=1&')),
    await send(sparse.map(encodeURIComponent).join('=1&')),
    await send(`${sparse.map((name) => part(name)).join('')}--b--`, MULTIPART),
  ])
    expect([refused.status, refused.json.message]).toEqual([
      400,
      'The request has too many fields.',
    ])
  expect(
    (await send(fields((index) => `rows[${index}][a]=1`).join('&'))).json.body.rows,
  ).toHaveLength(2000)
})

test('a field after too many empty file inputs is not dropped in silence', async () => {
  const sendAfter = (count) =>
    send(
      `${part('file', '; filename=""\r\nContent-Type: application/octet-stream', '').repeat(count)}${part('last')}--b--`,
      MULTIPART,
    )
  expect((await sendAfter(1999)).json.body).toEqual({ last: '1' })
  expect((await sendAfter(2001)).status).toBe(400)
})
