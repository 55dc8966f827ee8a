import { validate, z } from 'flute-cms'
import { expect, test } from 'vitest'
import { demo, failureOf, routes, sharedSite, siteFor, warningsOf } from '../../support/sites.ts'

const site = await sharedSite(
  demo({
    'routes.ts': routes(`router.view('/form', 'demo::form')
      router.post('/save', () => validate({ title: 'required|min-str-len:3', password: 'required|confirmed', 'home.city': 'string' }))
      router.post('/photo', async () => (await validate({ photo: 'required|' + request().get('rule') })).photo.name)
      router.post('/typo', () => validate({ title: 'nullable|requird' }))`),
    'views/form.edge': `@csrf|{{ old('title') }}|{{ old('home[city]') }}|{{ old('password') }}{{ old('password_confirmation') }}|@error('title'){{ message }}@else fine @enderror|{{ errors.all().length }}`,
  }),
)
const { id } = await site.visitor().signIn({ email: 'taken@example.com' })
const check = (rules, input, options) => site.run(() => validate(rules, { input, ...options }))
const messagesOf = async (...args) => (await failureOf(check(...args))).errors.toJSON()

test.each([
  ['required', ['x', 0, false], [undefined, null, '  ', [], { $ne: 1 }]],
  ['string', ['007'], [7, ['a']]],
  ['integer', [['-7', -7], 7], ['7.5', '0x10', '7a', '9007199254740993', true]],
  [
    'numeric',
    [
      ['1.5', 1.5],
      ['1e3', 1000],
    ],
    ['1,5', 'Infinity', [1]],
  ],
  ['boolean', [['on', true], ['0', false], [['0', '1'], true], false], ['maybe', 2]],
  ['array', [[['a'], ['a']]], ['a', { a: 1 }]],
  [
    'email',
    [[' a@example.com ', 'a@example.com'], 'почта@пример.рф'],
    ['a@b', 'a b@example.com', 'a@example.com\nb'],
  ],
  ['url', ['https://example.com/a?b'], ['javascript:alert(1)', 'example.com', 'http:example.com']],
  ['in:a,b', ['a'], ['c', 'a,b']],
  ['regex:/^(a|b,c)$/i|string', ['A', 'b,c'], ['ab']],
  ['integer|min:2|max:10', [['10', 10]], ['1', '11']],
  ['max:10|numeric', [['5', 5]], ['11']],
  ['min:2|max:3', ['ab', '😀😀😀'], ['a', '1000']],
  ['array|max:1', [[[1], [1]]], [[1, 2]]],
  ['integer|min-str-len:2|max-str-len:2', [['10', 10]], ['9', '100']],
  [
    'date',
    [
      ['2030-02-28', new Date('2030-02-28')],
      ['2030-01-01T10:00', new Date('2030-01-01T10:00Z')],
    ],
    ['2030-02-30', 'soon', '1'],
  ],
  ['after:2030-01-01', [['2030-01-02', new Date('2030-01-02')]], ['2030-01-01']],
  ['after:today', [['2999-01-01', new Date('2999-01-01')]], ['2001-01-01']],
  ['exists:users,email', ['taken@example.com'], ['free@example.com', "' or ''='", '?']],
  ['unique:users,email', ['free@example.com'], ['taken@example.com']],
  [`unique:users,email,${id}`, ['taken@example.com'], []],
  [`unique:users,email,${id + 1},id`, [], ['taken@example.com']],
])('%s', async (rule, passing, failing) => {
  for (const each of passing) {
    const [given, converted] = Array.isArray(each) ? each : [each, each]
    expect(await check({ v: rule }, { v: given })).toEqual({ v: converted })
  }
  for (const v of failing)
    expect(Object.keys(await messagesOf({ v: rule }, { v })), JSON.stringify(v)).toEqual(['v'])
})

test('only the named fields come back, and blank ones by their rules', async () => {
  const rules = {
    a: 'nullable|integer',
    b: 'integer',
    c: 'string',
    d: 'string',
    items: 'array',
    'items.*.n': 'integer',
    'tags.*': 'integer',
  }
  const input = {
    a: '',
    b: '',
    c: '',
    admin: 1,
    items: [{ n: '1', extra: 1 }],
    tags: ['2', '', '3'],
  }
  expect(await check(rules, input)).toStrictEqual({
    a: null,
    c: '',
    items: [{ n: 1 }],
    tags: [2, 3],
  })
})

test('rules can look at other fields and at each item', async () => {
  const rules = {
    'tags.*': 'min:2',
    endsAt: 'after:start',
    code: ['required', (value) => (value === 'x' ? 'Not x.' : undefined)],
  }
  expect(
    await messagesOf(rules, {
      tags: ['ok', 'x'],
      start: '2030-01-02',
      endsAt: '2030-01-01',
      code: 'x',
    }),
  ).toEqual({
    'tags.1': ['The tags field must have at least 2 characters.'],
    endsAt: ['The ends at field must be a date after start.'],
    code: ['Not x.'],
  })
  const options = { labels: { a: 'Name' }, messages: { 'b.required': 'Give {{field}}.' } }
  expect(await messagesOf({ a: 'required', b: 'required' }, {}, options)).toEqual({
    a: ['The Name field is required.'],
    b: ['Give b.'],
  })
})

test("a zod schema converts, and gets our messages unless it has the author's", async () => {
  const schema = z.object({
    age: z.coerce.number().min(18),
    name: z.string(),
    code: z.string().length(2, 'Two letters.'),
  })
  expect(await check(schema, { age: '20', name: 'n', code: 'ab', more: 1 })).toEqual({
    age: 20,
    name: 'n',
    code: 'ab',
  })
  expect(await messagesOf(schema, { age: '1', code: 'a' })).toEqual({
    age: ['The age field must be at least 18.'],
    name: ['The name field is required.'],
    code: ['Two letters.'],
  })
})

test('an upload is judged by its content', async () => {
  const gif = Buffer.from('R0lGODlhAQABAAAAACwAAAAAAQABAAACAkQBADs=', 'base64')
  const send = async (rule, content, name) => {
    const form = { photo: new File([content], name, { type: 'image/png' }) }
    return (
      await site.post(`/photo?rule=${rule}`, { form, headers: { accept: 'application/json' } })
    ).status
  }
  expect([await send('image', gif, 'a.txt'), await send('image', '<svg/>', 'a.png')]).toEqual([
    200, 422,
  ])
  expect([
    await send('mimes:gif', gif, 'a'),
    await send('mimes:png', gif, 'a.png'),
    await send('mimes:csv', 'a,b', 'a.csv'),
  ]).toEqual([200, 422, 200])
  expect(await send('file|max:1', 'x'.repeat(2000), 'a')).toBe(422)
})

test('a failure goes back to the form once, translated, with the input but no password', async () => {
  const visitor = site.visitor()
  await visitor.get('/form?lang=ru')
  const form = {
    title: '<a',
    password: 'one',
    password_confirmation: 'two',
    home: { city: 'Oslo', __reference: 1, __entity: 1 },
  }
  expect((await visitor.post('/save', { form })).location).toBe('/form?lang=ru')
  const shown = async () => (await visitor.get('/form')).text.split('|').slice(1)
  expect(await shown()).toEqual([
    '&lt;a',
    'Oslo',
    '',
    'В поле «title» должно быть не меньше 3 символов.',
    '2',
  ])
  expect(await shown()).toEqual(['', '', '', ' fine ', '0'])
})

test('a failure is a 422 for JSON', async () => {
  const { status, json } = await site.post('/save', {
    json: { password: 'a', password_confirmation: 'a' },
  })
  expect([status, json.errors]).toEqual([422, { title: ['The title field is required.'] }])
})

test("an unknown rule is the author's error, even when the field is empty", async () => {
  expect((await site.post('/typo')).status).toBe(500)
  expect(site.logs().at(-1).error).toMatchObject({
    hint: 'Did you mean "required"?',
    file: expect.stringMatching(/routes\.ts$/),
  })
  expect((await failureOf(check({ a: 'exists:users;drop' }, {}))).code).toBe('E_VALIDATION_RULE')
})

test('development warns of a required field that was sent under another name', async () => {
  const routing = `router.post('/rules', () => validate({ email: 'required', 'tags.*': 'string' }))
    router.post('/schema', () => validate(z.object({ email: z.string(), tags: z.any() })))
    router.post('/piped', () => validate(z.object({ email: z.string(), tags: z.any() }).transform(String)))`
  const warnings = async (NODE_ENV) => {
    const own = await siteFor(demo({ 'routes.ts': routes(routing) }, { env: { NODE_ENV } }))
    await own.post('/piped', { form: { tags: ['a'] } })
    for (const path of ['/rules', '/schema']) {
      await own.post(path, { form: { tags: ['a'], _token: '' } })
      await own.post(path, { form: { tags: ['a'], mail: 'a@example.com' } })
    }
    return warningsOf(own)
  }
  const unsent = expect.stringMatching(/^"email" is required.*: \["mail"\]/)
  expect(await warnings('development')).toEqual([unsent, unsent])
  expect(await warnings('production')).toEqual([])
})
