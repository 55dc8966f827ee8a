import { shareCookies } from './browser.ts'
import { demo, live, pagesWith } from './sites.ts'

/** A site with a live component for each thing that the browser's side does. */
export const LIVE_SITE = demo({
  'assets/late.css': '.late { color: rgb(1, 2, 3) }',
  'assets/late.ts': 'window.lateFile = (window.lateFile ?? 0) + 1',
  ...live(
    'editor',
    `@Prop({ writable: true }) title = ''
     @Prop({ writable: true }) price = 0
     @Prop() saved = ''
     @Prop() log = []
     @Prop() open = false
     @Action() save() { this.saved = this.title }
     @Action() reset() { this.title = '' }
     @Action() add(word) { this.log.push(word) }
     @Action() toggle() { this.open = !this.open }
     @Action() fail() { throw new Error('Secret cause') }`,
    `<div>
      @if(title) <p id="{{ uid('note') }}"><x-field name="decoy" label="Decoy" /></p> @endif
      <x-field name="title" label="Title" yoyo yoyo:on="keyup delay:300ms changed" />
      <input id="price" yoyo:val="price" yoyo:on="input">
      <output id="seen">{{ title }}</output> <output id="saved">{{ saved }}</output> <output id="log">{{ log.join('') }}</output> <output id="cost">{{ price }}</output>
      <button id="save" yoyo:post="save" yoyo:spinning.attr="disabled" yoyo:spin-on="save">Save</button>
      <button id="a" yoyo:get="add('a')">A</button> <button id="b" yoyo:delete="add('b')">B</button>
      <button id="reset" yoyo:method="reset">Reset</button> <button id="toggle" yoyo:put="toggle">Toggle</button> <button id="fail" yoyo:patch="fail">Fail</button>
      <i id="during" yoyo:spinning>…</i> <i id="until" yoyo:spinning.remove>Idle</i> <i id="slow" yoyo:spinning.delay>Slow</i>
      <i id="classes" class="idle" yoyo:spinning.class="busy" yoyo:spinning.class.remove="idle"></i>
      <div id="ignored" yoyo:ignore>{{ log.length }}</div>
      @if(open) <x-late /> @endif
    </div>`,
  ),
  'views/components/late.edge': `<p class="late">Late</p> @at('demo::late.css') @push('scripts') @at('demo::late.ts') @endpush @js window.lateInline = (window.lateInline ?? 0) + 1 @endjs`,
  ...live(
    'controls',
    `@Prop({ writable: true }) agree = false
     @Prop({ writable: true }) tags = ['a']
     @Prop({ writable: true }) size = 's'
     @Prop({ writable: true }) one = 'y'
     @Prop({ writable: true, type: [Number] }) many = []
     @Prop({ writable: true }) text = 'first'
     @Prop({ writable: true }) secret = ''
     @Prop({ writable: true, type: File }) upload = null
     @Action() save() { this.toast([this.upload?.name, this.secret, request().get('extra'), request().get('via')].join()); Object.assign(this, { agree: false, tags: ['b'], size: 's', one: 'x', many: [], text: '', secret: '', upload: null }) }`,
    `<form yoyo yoyo:post="save">
      <x-field type="checkbox" name="agree" label="Agree" />
      <input type="checkbox" name="tags[]" value="a"> <input type="checkbox" name="tags[]" value="b">
      <input type="radio" name="size" value="s"> <input type="radio" name="size" value="l">
      <select name="one"><option>x</option><option>y</option></select>
      <select name="many" multiple><option value="1">One</option><option value="2">Two</option></select>
      <textarea name="text"></textarea> <input type="password" name="secret"> <input type="file" name="upload"> <input name="extra">
      <output>{{ JSON.stringify([agree, tags, size, one, many, text]) }}</output> <button name="via" value="button">Send</button>
    </form>`,
  ),
  ...live(
    'parent',
    `@Prop() heard = []; @Prop() rows = ['one', 'two']
     static listeners = { news: 'hear' }
     hear(word) { this.heard.push(word) }
     @Action() drop() { this.rows.shift() }`,
    `<div id="parent"><output>{{ heard.join() }}</output> <button id="drop" yoyo:post="drop">Drop</button>
      <table><tbody>@foreach(rows as row) <x-child :key="row" :name="row" /> @endforeach</tbody></table></div>`,
  ),
  ...live(
    'child',
    `@Prop() name = ''; @Prop() heard = []
     static listeners = { news: 'hear' }
     hear(word) { this.heard.push(word) }
     @Action() all() { this.emit('news', 'all'); this.dispatchBrowserEvent('rang', 7) }`,
    `<tr id="{{ name }}"><td><output>{{ heard.join() }}</output>
      <button yoyo:post="all">all</button> <button yoyo:post="emitUp('news', 'up')">up</button> <button yoyo:post="emitSelf('news', 'self')">self</button>
      <button yoyo:post="emitTo('#one', 'news', 'selector')">selector</button> <button yoyo:post="emitTo('parent', 'news', 'name')">name</button></td></tr>`,
  ),
  ...live(
    'list',
    `@Prop({ writable: true }) text = ''; @Prop() items = []
validate() { return this.check({ text: 'required|min-str-len:3' }) }
@Action() async add() { this.items.push((await this.validate()).text); this.text = '' }`,
    `<form yoyo yoyo:post="add"><x-field name="text" label="Text" /><button style="height: 1rem" yoyo:spinning.attr="disabled">Add</button> <output>{{ items.join() }}</output></form>`,
  ),
  ...live(
    'clock',
    `@Prop() ticks = 0; hydrated() { this.ticks++ }`,
    `<p id="clock" yoyo:on="every 100ms">{{ ticks }}</p>`,
  ),
  ...live(
    'below',
    `placeholder() { return raw('<p id="below">Wait</p>') }`,
    `<section id="below">Loaded @emit('loaded', 1)</section>`,
  ),
  'views/components/tally.edge': `@props({ count: 0 })\n<button id="tally" yoyo:props="count" yoyo:val.count="{{ count + 1 }}">{{ count }}</button>`,
  ...pagesWith({
    editor: '<x-editor /> <x-tally />',
    controls: '<x-controls />',
    list: '<x-list />',
    family: '<x-parent />',
    timed: `<x-clock /> <div style="height: 300vh"></div> @yoyo('below', {}, { lazy: true })`,
  }),
})

/** Opens a page under a policy that allows no eval. */
export async function openStrictly(open, site, path) {
  const page = await open()
  await shareCookies(site, page)
  await page.goto(site.url + path)
  await page.evaluate(() =>
    document.head.append(
      Object.assign(document.createElement('meta'), {
        httpEquiv: 'Content-Security-Policy',
        content: "script-src 'self' 'unsafe-inline'",
      }),
    ),
  )
  return page
}

/** Does `work` on a page whose updates get no answer until it is done. */
export async function whileUnanswered(page, work) {
  let answer
  const done = new Promise((resolve) => (answer = resolve))
  await page.route('**/_flute/live', (route) => done.then(() => route.fallback()))
  await work()
  answer()
}
