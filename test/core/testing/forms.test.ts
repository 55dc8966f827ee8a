import { expect, test } from 'vitest'
import { demo, failureOf, live, sharedSite } from '../../support/sites.ts'

const page = (content) => `@extends('layouts.app')\n@section('content')\n${content}\n@endsection`

const site = await sharedSite(
  demo({
    'routes.ts': `export default (router) => {
      for (const name of ['order', 'terms', 'note']) router.view('/' + name, 'demo::' + name)
      const echo = () => ({ method: request().method, ...request().all(), _token: undefined, scan: request().file('scan')?.content.toString() })
      router.put('/order', echo)
      router.put('/draft', echo)
      router.get('/find', echo)
      router.post('/terms', async () => {
        await validate({ name: 'required' })
        const typed = [false, '', 0].map((fallback) => request().get('agree', fallback))
        const { agree } = await validate({ agree: 'required|in:0,1' })
        const parsed = await validate(z.object({ agree: z.stringbool() }))
        return [...typed, agree, parsed.agree]
      })
    }`,
    'views/order.edge': `
      <form method="post" enctype="multipart/form-data" id="order">
        @csrf @method('PUT')
        <label>Title <input name="title" value="Reed"></label>
        <input name="code" value="7" disabled aria-label="Code">
        <fieldset disabled><input name="off" value="1"></fieldset>
        <textarea name="note">{{ '\\nfirst' }}</textarea>
        <label>Size <select name="size"><option disabled>XS</option><option value="s">Small</option><option>Large</option></select></label>
        <select name="tags[]" multiple><option selected>a</option><option>b</option></select>
        <input type="checkbox" name="gift"> <input type="checkbox" name="fast" checked>
        <fieldset><legend>Pay</legend>
          <label><input type="radio" name="pay" value="card" checked> Card</label>
          <label><input type="radio" name="pay" value="cash"> Cash</label>
        </fieldset>
        <input type="file" name="scan">
        <button name="do" value="buy">Buy</button>
        <button name="do" value="keep" formaction="/draft">Keep</button>
        <button disabled>Rush</button>
      </form>
      <input name="outside" value="yes" form="order">
      <form action="/find?lost=1"><input name="q"><button>Find</button></form>`,
    'views/terms.edge': page(`
      <form method="post">@csrf
        <x-field name="name" label="Name" />
        <x-field name="agree" label="Agree" type="checkbox" />
        <x-field name="news" label="News" type="checkbox" :value="true" />
        <x-field name="pin" label="PIN" type="password" />
        <input type="checkbox" aria-label="News again" @checked(old('news', true))>
        <input type="checkbox" name="sizes[]" value="0" checked><input type="checkbox" name="sizes[]" value="1" checked>
        <output>{{ JSON.stringify([old('agree'), old('sizes')]).replaceAll('"', '') }}</output>
        <button>Send</button>
      </form>`),
    'views/note.edge': page('<x-demo::note />'),
    ...live(
      'note',
      `@Prop({ writable: true }) urgent = false
       @Prop({ writable: true }) reason = ''
       @Action() async send() {
         await this.check({ reason: 'required' })
         this.toast([this.reason, request().get('by', ''), request().get('how', '')].join())
       }`,
      `<form yoyo yoyo:post="send">
         <label><input type="checkbox" name="urgent"> Urgent</label>
         @if(urgent) <label>Reason <input name="reason"></label> @endif
         <label>By <input name="by"></label>
         <button name="how" value="post">Send</button>
       </form>`,
    ),
  }),
)

async function sent(path, which, values, button) {
  const form = await site.form(path, which)
  await form.fill(values)
  return JSON.parse((await form.submit(button)).html)
}

test('an untouched form sends what a browser would', async () => {
  expect(await sent('/order', 'order', {})).toEqual({
    method: 'PUT',
    _method: 'PUT',
    title: 'Reed',
    note: 'first',
    size: 's',
    tags: ['a'],
    fast: 'on',
    pay: 'card',
    do: 'buy',
    outside: 'yes',
  })
  expect(await sent('/order', 'Find', { q: 'a&b' })).toEqual({ method: 'GET', q: 'a&b' })
})

test('fields and choices go by labels or names, and the pressed button counts', async () => {
  const values = {
    Title: 'Oboe',
    note: 'a\nb',
    Size: 'Large',
    tags: ['a', 'b'],
    gift: true,
    fast: false,
    Pay: 'Cash',
    scan: new File(['paid'], 'scan.txt'),
  }
  const result = await sent('/order', 'Buy', values, 'Keep')
  expect(result).toMatchObject({
    title: 'Oboe',
    note: 'a\r\nb',
    size: 'Large',
    tags: ['a', 'b'],
    gift: 'on',
    pay: 'cash',
    scan: 'paid',
    do: 'keep',
  })
  expect(result).not.toHaveProperty('fast')
})

test.each([
  [{ Titel: 'x' }, 'Buy', /no field "Titel". It has: "Title", "Code"/],
  [{ _method: 'DELETE' }, 'Buy', /no field "_method"/],
  [{ Code: '8' }, 'Buy', /"Code" is disabled/],
  [{ Size: 'XS' }, 'Buy', /does not offer "XS". It offers: "Small", "Large"/],
  [{}, 'Sell', /no button "Sell". It has: "Buy", "Keep", "Rush"/],
  [{}, 'Rush', /"Rush" is disabled/],
])('what nobody could do in a browser is an error (%j, %s)', async (values, button, message) => {
  expect((await failureOf(sent('/order', 'order', values, button))).message).toMatch(message)
})

test('a page with several forms needs to be told which', async () => {
  expect((await failureOf(site.form('/order'))).message).toMatch(/several forms.*"Find"/)
})

test('a live form reveals fields as it is filled in, and keeps unbound ones when refused', async () => {
  const form = await site.form('/note', 'note')
  await form.fill({ By: 'Ann' })
  expect((await form.submit()).messages).toEqual([])
  await form.fill({ Urgent: true, Reason: 'Late' })
  expect((await form.submit('Send')).messages).toEqual(['Late,Ann,post'])
  expect([form.value('Reason'), form.value('By')]).toEqual(['Late', ''])
})

test('a checkbox is one value, however it is read', async () => {
  expect(await sent('/terms', 'Send', { Name: 'Ann', Agree: true })).toEqual([
    true,
    '1',
    1,
    '1',
    true,
  ])
  expect(await sent('/terms', 'Send', { Name: 'Ann' })).toEqual([false, '0', 0, '0', false])
})

test('a refused form comes back with its boxes as they were left, and no password', async () => {
  const form = await site.form('/terms', 'Send')
  await form.fill({ Agree: true, News: false, PIN: '4711' })
  expect((await form.submit()).html).toContain('<output>[1,[0,1]]</output>')
  expect(['Agree', 'News', 'News again', 'PIN'].map((field) => form.value(field))).toEqual([
    true,
    false,
    false,
    '',
  ])
})
