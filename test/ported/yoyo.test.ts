import { expect, test } from 'vitest'
import { demo, live, pagesWith, sharedSite, siteFor, warningsOf } from '../support/sites.ts'
import { YOYO_FILES } from '../support/yoyo-site.ts'

const FILES = {
  ...YOYO_FILES,
  ...live(
    'note',
    `text = 'Hi'; rating; price = 5; taken = []; #secret = 1; clock = () => 1
     take(id, colour) { this.taken.push(id + colour); this.set('last', id).set({ shade: colour }) }
     rate() { this.set('last', this.rating + 1) }
     quiet() { this.emitSelf('saved'); this.skipRender() }
     leave() { this.redirect('/welcome') }
     hidden() {} chosen() {}
     render() { return this.view(this.componentName, { extra: 'x' }) }`,
    `<div><input yoyo name="text" value="{{ text }}"> @include('demo::buttons')
      <button yoyo:get="rate" yoyo:vals='{{ encode_vals({ rating: 4 }) }}'></button>
      @if(false) <button yoyo:get="hidden"></button> @endif
      <output>{{ text }} {{ taken.join() }} {{ last ?? '' }} {{ shade ?? '' }} {{ extra }}</output>
      @spinning(text == 'Yo') [yo] @endspinning @spinning (again) @endspinning</div>`,
  ),
  'views/buttons.edge': `<a yoyo:get="take(1, 'red')"></a><a yoyo:put="quiet"></a><a yoyo:post="leave"></a><a yoyo:get="render"></a>`,
  ...live(
    'sums',
    `#runs = 0; seen = ''
     getRunCountProperty() { return ++this.#runs }
     getLabelProperty(name) { return name + ++this.#runs }
     probe() {
       const seen = [this.run_count, this.runCount]
       this.forgetComputed('run_count'); seen.push(this.run_count, this.label('a'), this.label('b'))
       this.forgetComputedWithArgs('label', 'a'); seen.push(this.label('a'), this.label('b'))
       this.forgetComputed(['label']); seen.push(this.label('b'), this.run_count)
       this.forgetComputed(); this.seen = [...seen, this.run_count].join() }`,
    `<p yoyo:get="probe">{{ this.run_count }} {{ this.run_count }} {{ this.label('z') }} [{{ this.seen }}]</p>`,
  ),
  ...live(
    'ears',
    `log = []; listeners = ['ping']; static listeners = ['pong']
     ping() { this.log.push('ping') } pong() { this.log.push('pong') }`,
    `<p>{{ log.join() }}</p>`,
  ),
  ...live(
    'own',
    `@Prop() view = 'grid'; props = ['oar', 'mast']; passing = ''
     @Action() set(view) { this.view = view; this.passing = 'once'; this.redirect() }
     redirect() { this.view += '!' }`,
    `<p>{{ view }} {{ props.join() }} {{ passing }}</p>`,
  ),
  ...live(
    'signup',
    `@Prop({ writable: true }) email = ''; validate() { return this.check({ email: 'email' }) }`,
    `<p>@if(this.hasError('email')) {{ this.getError('email').message }}|{{ this.getError('email') }} @endif {{ view('demo::word') }}</p>`,
  ),
  'views/word.edge': 'word',
  'views/components/crier.edge': `<p>{{ emit('a', 1) }}{{ emitTo('ears', 'b') }}{{ this.emitUp('c') }}</p>`,
  'components/card.ts': `export default class extends Component { title = 'T'; #n = 0
    get loudTitle() { return this.title + '!' } getRows() { return ++this.#n } getFootNoteProperty() { return 'foot' } twice(x) { return x + x } }`,
  'views/components/card.edge': `{{ this.title }} {{ this.loud_title }} {{ this.rows }}{{ this.rows }} {{ this.foot_note }} {{ [1].map((n) => this.twice(n)) }} {{ this.absent ?? '-' }} @include('demo::part') <x-frame>{{ this.title }}</x-frame>`,
  'views/part.edge': `{{ this.title }}{{ (function () { return this.own }).call({ own: 'o' }) }}`,
  'components/frame.ts': `export default class extends Component { title = 'inner' }`,
  'views/components/frame.edge': `({{ slot }})`,
  'components/typo.ts': `export default class extends Component { title = '' }`,
  'views/components/typo.edge': `<b>{{ this.titel }}</b>`,
  ...pagesWith({
    all: `@yoyo('note', { price: 7 }) <x-sums /> <x-ears /> <x-own /> <x-signup /> @yoyo('crier') <x-tally />`,
    still: '@yoyo_scripts {{ yoyo_scripts() }}',
    twice: '@yoyo_scripts <x-tally />',
  }),
}
const site = await sharedSite(demo(FILES))
const open = (name) => site.live('/all', name)

test('public fields are kept, and actions take arguments, values and view data', async () => {
  const note = await open('note')
  expect(note.html).not.toContain('again')
  await note.call('take', 1, 'red')
  expect((await note.set({ text: 'Yo' })).html).toMatch(/Yo 1red {3}x[^]*\[yo\][^]*\(again\)/)
  await note.set({ text: 'No' })
  expect((await note.call('take', 2, 'tan')).html).toContain('No 1red,2tan 2 tan x')
  expect((await note.send({ call: 'rate', vals: '{"rating":4}' })).html).toContain('2tan 5 ')
  expect((await note.call('render')).html).not.toContain('[yo]')
  expect((await note.call('quiet')).events).toMatchObject([{ name: 'saved', to: 'self' }])
  expect((await note.call('leave')).redirect).toBe('/welcome')
})

test('the browser may do only what the markup has offered it', async () => {
  const [note, tally] = [await open('note'), await open('tally')]
  for (const method of ['hidden', 'chosen', 'set', 'view', 'redirect', 'constructor', 'clock'])
    expect((await note.call(method)).status, method).toBe(403)
  expect((await note.set({ price: 0 })).status).toBe(403)
  expect((await tally.set({ total: 9 })).status).toBe(403)
  expect((await tally.call('wipe')).status).toBe(403)
})

test('computed properties are kept until they are forgotten', async () => {
  const sums = await open('sums')
  expect(sums.html).toContain('>1 1 z2 []')
  expect((await sums.call('probe')).html).toContain('[1,1,2,a3,b4,a5,b4,b6,2,7]')
})

test('listeners may be a list, and templates may emit', async () => {
  const ears = await open('ears')
  await ears.receive('ping')
  expect((await ears.receive('pong')).html).toContain('ping,pong')
  const { events } = await (await open('crier')).call('refresh')
  expect(events.map(({ name }) => name)).toEqual(['a', 'b', 'c'])
})

test("a class's own view, set, redirect and props stay its own", async () => {
  const own = await open('own')
  expect((await own.call('set', 'list')).html).toContain('list! oar,mast once')
  expect((await own.call('refresh')).html).toContain('list! oar,mast <')
})

test("a template reads a field's error, and still has the helper view()", async () => {
  const { html } = await (await open('signup')).set({ email: 'x' })
  expect(html).toMatch(/> ?(\w[^|]+)\|\1 +word/)
})

test('this is the class in its template, its includes and the slots that it writes', async () => {
  expect(await site.renderComponent('card')).toBe('T T! 11 foot 2 - To (T)')
})

test('a member that the class lacks is an error under views.strict', async () => {
  const strict = await siteFor(demo(FILES, { config: { views: { strict: true } } }))
  await expect(strict.renderComponent('typo')).rejects.toMatchObject({
    hint: 'Did you mean "title"?',
    place: { line: 1, column: 7 },
  })
  expect(await strict.renderComponent('card')).toContain('foot')
  expect(await site.renderComponent('typo')).toBe('<b></b>')
})

test('scripts come once, and only with a live component', async () => {
  expect((await site.get('/still')).text).not.toMatch(/<script|yoyo/)
  expect((await site.get('/twice')).text.match(/<script/g)).toHaveLength(3)
})

test('in development, ported components get no warning, and a GET is pointed to a route', async () => {
  const dev = await siteFor(demo(YOYO_FILES, { env: { NODE_ENV: 'development' } }))
  for (const path of ['/tally', '/form', '/keys', '/class', '/shelf', '/bare'])
    expect((await dev.get(path)).status, path).toBe(200)
  expect(warningsOf(dev)).toEqual([])
  await dev.get('/outward')
  expect((await dev.get('/_flute/live')).status).toBe(405)
  expect(warningsOf(dev).join('\n')).toMatch(
    /outward\.edge:1:\d+.*<form yoyo>[^]*router\.component/,
  )
})
