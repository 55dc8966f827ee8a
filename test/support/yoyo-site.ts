import { demo, live, pagesWith } from './sites.ts'

const WOODS = `['ash', 'aspen', 'birch']`
const FOUND = `@foreach(found as wood)<li>{{ wood }}</li>@endforeach`
const finder = (control) => `@let(term = term ?? '')
@let(found = ${WOODS}.filter((wood) => term && wood.includes(term.toLowerCase())))
${control}
<ul>${FOUND}</ul>`

/** Components that are written as Yoyo's manual and PHP Flute's write theirs. */
export const YOYO_FILES = {
  ...live(
    'tally',
    `total = 0; protected props = ['total']
     raise() { this.total++; this.emit('raised', this.total); this.dispatchBrowserEvent('rang', { total: this.total }) }
     wipe() { this.total = -1 }`,
    `<div><button id="raise" yoyo:get="raise">+</button> <output id="total">{{ total }}</output></div>`,
  ),
  ...live(
    'echo',
    `heard; protected listeners = { raised: 'note' }; protected note(total) { this.heard = 'Now ' + total }`,
    `<p id="echo">{{ heard ?? '' }}</p>`,
  ),
  'views/yoyo/form-finder.edge': finder(
    `<form><input name="term" value="{{ term }}"><button type="submit">Find</button></form>`,
  ),
  'views/components/key-finder.edge': finder(
    `<input yoyo:on="keyup delay:30ms changed" name="term" value="{{ term }}" />`,
  ),
  'components/class-finder.ts': `export default class extends LiveComponent {
    term?: string; protected queryString = ['term']
    render() { return this.view('woods', { found: ${WOODS}.filter((wood) => this.term && wood.includes(this.term)) }) } }`,
  'views/yoyo/woods.edge': `<input yoyo:on="keyup delay:30ms changed" name="term" value="{{ term }}" /> <ul yoyo:ignore>${FOUND}</ul>`,
  ...live(
    'shelf',
    `words = ''; order = 'new'
     mount() { this.order = request().get('order', 'new') }
     clear() { this.words = ''; this.order = 'new' }
     render() { return view('demo::components.shelf', { summary: this.words + '/' + this.order }) }`,
    `<div><form><input yoyo:val="words"> <select yoyo:val="order"><option>new</option><option>old</option></select>
      <button type="button" yoyo:on="click" yoyo:method="clear">Clear</button></form>
      <output>{{ summary }}</output></div>`,
  ),
  'views/components/outward.edge': `<div><form action="/tally"><input name="a" value="{{ a ?? '' }}"></form> <form><input name="b"></form></div>`,
  'assets/hear.ts': `Yoyo.on('raised', (total) => (document.title = 'Heard ' + total))`,
  ...pagesWith({
    tally: `<script>heard = []; Yoyo.on('raised', (n) => heard.push('body' + n)); Yoyo.on('raised', () => heard.push('stopped'))()
        addEventListener('rang', ({ detail }) => heard.push('rang' + detail.total))</script>
      @push('head')<script>Yoyo.on('raised', (n) => heard.push('head' + n))</script>@endpush
      @js Yoyo.on('raised', (n) => heard.push('js' + n)) @endjs
      {{ yoyo_render('tally') }} {{ yoyo('echo') }}`,
    form: `@yoyo('form-finder')`,
    keys: `@yoyo('key-finder')`,
    class: `@yoyo('class-finder')`,
    shelf: `@yoyo('shelf')`,
    outward: `@yoyo('outward')`,
    strict: `@strictPolicy @at('demo::hear.ts') @yoyo('tally')`,
    still: `@yoyo_scripts {{ yoyo_scripts() }}`,
  }),
  'views/pages/bare.edge': `<!doctype html><html><head><link rel="icon" href="data:,">@yoyo_scripts</head><body>@yoyo('tally')</body></html>`,
}
YOYO_FILES['routes.ts'] = YOYO_FILES['routes.ts'].replace(
  /}$/,
  `\nrouter.view('/bare', 'demo::pages.bare') }`,
)

export const YOYO_SITE = demo(YOYO_FILES)
