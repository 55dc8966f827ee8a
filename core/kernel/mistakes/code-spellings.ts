import { TEMPLATE_SPELLINGS } from './template-spellings.ts'

/** One hint for several names, each under `owner` if one is given. */
function each(owner: string, names: string, hint: string): Record<string, string> {
  return Object.fromEntries(
    names.split(' ').map((name) => [owner ? `${owner}.${name}` : name, hint]),
  )
}

const FIND = "Write await rep(Article).find({ title }, { orderBy: { id: 'desc' }, limit: 10 })."
const FIND_ONE = 'Write await rep(Article).findOne(id), or findOneOrFail(id) for a 404.'
const SAVE =
  'Write await transaction(() => rep(Article).create({ title })). It saves changed records too.'
const DELETE = 'Write await rep(Article).nativeDelete({ id }).'
const PAGINATE = "Write await paginate(rep(Article), { page: request().get('page'), perPage: 20 })."
const FIELD = "Write request().get('name'), or request().all() for every field."
const HEADER = "Write request().header('name')."
const FILE = "Write request().file('name'), or request().files('name') for a list."
const VALIDATE =
  'validate() gives the checked values, and itself answers wrong input with its errors. Write const values = await validate(rules).'
const ROUTES =
  "Declare each route by its method: router.get('/path', [Controller, 'method']).name('name')."
const LIVE_UPDATED = 'A live component has updated(name, value, previous).'
const QUERY_WORDS = 'where whereIn select query orderBy latest limit with load'

export const CODE_SPELLINGS = {
  /** What a class, a function or a widget declares, and Flute would ignore. `*` ends a family of names. */
  member: {
    ...each('component', 'propTypes', 'Write static props = { name: z.string() }.'),
    ...each('component', 'defaultProps', "A field's value is its default: name = 'world'."),
    ...each('component', 'cacheTtl cacheTTL cacheTime cacheFor', 'Write static cache = 3600.'),
    ...each(
      'component',
      'onInit ngOnInit init initialize onMount mounted created setup boot booted preMount postMount componentDid* componentWill*',
      'Call it mount().',
    ),
    ...each(
      'component',
      'onDestroy ngOnDestroy dehydrate dehydrate* rendered',
      'A component lasts for one render, and nothing is called after it. Do this in mount() or render().',
    ),
    ...each('component', 'hydrate hydrate*', 'A live component has hydrated().'),
    ...each('component', 'updating updating* updated* onUpdated', LIVE_UPDATED),
    ...each('component', 'rendering preReRender', 'A live component has beforeRender().'),
    ...each(
      'component',
      'shouldRender shouldComponentUpdate',
      'Return null from render() to show nothing.',
    ),
    ...each(
      'component',
      'rules getRules validationAttributes',
      "A live component has validate() { return this.check({ title: 'required' }) }.",
    ),
    ...each(
      'component',
      'getListeners',
      "A live component has static listeners = { saved: 'refresh' }.",
    ),
    ...each(
      'component',
      'hydrated updated beforeRender viewData listeners queryString',
      'Only a class that extends LiveComponent has it.',
    ),
    ...each(
      'component',
      'template templateUrl',
      "Its template is views/components/<name>.edge. For another, write render() { return view('shop::other') }.",
    ),
    ...each('component', 'providers', 'Write provide(container) { container.scoped(Service) }.'),
    ...each(
      'function',
      'propTypes props',
      'Check the props in the function, or write a class with static props = { name: z.string() }.',
    ),
    ...each('function', 'defaultProps', "Give defaults in its parameter: ({ name = 'world' })."),
    ...each('function', 'cacheTtl cacheTTL', 'Call it cache.'),
    ...each(
      'controller',
      'middleware middlewares',
      "Put @Middleware('auth') before the class or a method.",
    ),
    ...each(
      'controller',
      'onInit init initialize initController boot mount before beforeAction',
      'Do this in a field or the constructor, or in a @Middleware().',
    ),
    ...each('controller', 'prefix routePrefix', "Put @Route('/prefix') before the class."),
    ...each('controller', 'layout', "A view names its layout: @extends('layouts.app')."),
    ...each(
      'controller',
      'cacheTtl cache',
      "Give the route the option: @Get('/path', { cache: 3600 }).",
    ),
    ...each(
      'provider',
      'onInit init booted booting start ready mount',
      'Call it boot(), and await this.bootstrapModule() there.',
    ),
    ...each(
      'provider',
      'bindings singletons providers provides',
      'Bind services in register(container): container.singleton(Service).',
    ),
    ...each(
      'provider',
      'listeners subscribe getSubscribedEvents',
      "Call this.listen('event', listener) in boot().",
    ),
    ...each('provider', 'commands', 'Call this.addCommand(command) in boot().'),
    ...each('provider', 'routes map', 'Declare routes in routes.ts, or in controllers/.'),
    ...each('provider', 'install uninstall', 'It belongs to the default export of installer.ts.'),
    ...each('provider', 'onDestroy destroy terminate stop', 'Call it shutdown().'),
    ...each('theme loader', 'boot onInit init load mount', 'Do this in register(views).'),
    ...each('widget', 'cacheTtl cacheTTL cacheTime ttl', 'Write cache: 3600.'),
    ...each('widget', 'label', 'Call it title.'),
    ...each(
      'widget',
      'fields props propTypes defaultProps defaults options schema getSettings',
      "Write settings: { who: { type: 'text', label: 'Name', default: 'world' } }.",
    ),
    ...each(
      'widget',
      'view template mount onInit data',
      "Do it in render: (settings) => view('shop::widgets.name', settings).",
    ),
  },

  /** What is called on one of Flute's objects. A name with no owner is foreign on any of them. */
  method: {
    ...each('', 'findByPK findByPk findOrFail firstOrFail', FIND_ONE),
    ...each('', 'fetchAll fetchOne', FIND),
    ...each('', 'items getItems', 'A page has its records in .items, with no brackets.'),
    ...each('', 'currentPage', 'Write .page, with no brackets.'),
    ...each('', 'lastPage perPage', 'It is a value: leave out the brackets.'),
    ...each(
      '',
      'importMigrations',
      'Leave it out: the files in migrations/ run when the module is installed or updated.',
    ),
    ...each(
      'paginator',
      'total count',
      'Write .total for all pages, or .items.length for this one.',
    ),
    ...each('paginator', 'links', 'In the template, write <x-pager :paginator="articles" />.'),
    ...each('rep', 'findByPK findByPk findById findOrFail findOneBy first', FIND_ONE),
    ...each('rep', `${QUERY_WORDS} fetchAll all findBy`, FIND),
    ...each('rep', 'save persist flush update', SAVE),
    ...each('rep', 'delete remove destroy', DELETE),
    ...each('rep', 'paginate', PAGINATE),
    ...each('entity', 'find findOne findByPK findOrFail first', FIND_ONE),
    ...each('entity', `${QUERY_WORDS} all findAll count`, FIND),
    ...each('entity', 'new create insert update', SAVE),
    ...each('entity', 'destroy delete', DELETE),
    ...each('entity', 'paginate', PAGINATE),
    ...each('transaction', 'run', SAVE),
    ...each('request', 'input post only except has filled', FIELD),
    ...each('request', 'getAttribute', 'Write request().params.name.'),
    ...each('request', 'hasFile', FILE),
    ...each('request', 'getMethod', 'Write request().method.'),
    ...each('request', 'user', 'Write user().'),
    ...each('request', 'ajax isAjax wantsJson', 'Write request().expectsJson().'),
    ...each('request', 'validate', VALIDATE),
    ...each('query', 'all', 'Write request().query, which is a plain object.'),
    ...each('query', 'get has getInt', FIELD),
    ...each('body', 'get all has', FIELD),
    ...each('files', 'get all has', FILE),
    ...each('headers', 'get has all', HEADER),
    ...each('validated', 'fails passes', VALIDATE),
    ...each('response', 'json', 'Write json(data, status).'),
    ...each('response', 'redirect', "Write redirect('/path')."),
    ...each('redirect', 'route to', "Write redirect(route('name')), or redirect('/path')."),
    ...each('session', 'put', "Write session().set('key', value)."),
    ...each('auth', 'user check id', 'Write user(), which is null for a guest.'),
    ...each('view', 'with', "Give the data at once: view('name', { key: value })."),
    ...each('router', 'configure resource add', ROUTES),
    'date.format': TEMPLATE_SPELLINGS.dateMethod.format,
    ...each('this', 'getError', "In the template, write @error('field') {{ message }} @enderror."),
    ...each('this', 'view render', "Return view('name', data), which flute-cms exports."),
    ...each(
      'this',
      'redirect redirectToRoute',
      "Return redirect('/path'), which flute-cms exports.",
    ),
    ...each('this', 'middleware', "Put @Middleware('auth') before the class or a method."),
    ...each(
      'this',
      'authorize',
      "Put @Middleware('can:permission') before the method, or ask can('permission').",
    ),
    ...each('this', 'dispatch', "A live component has this.emit('event', value)."),
    ...each('this', 'setState', 'Assign to a @Prop() field of a live component.'),
    ...each(
      'this',
      'loadViewsFrom loadTranslationsFrom loadMigrationsFrom',
      'await this.bootstrapModule() picks up views/ and i18n/, and migrations/ needs no call.',
    ),
  },

  /** What is imported from flute-cms, or called with no import, and is not there. */
  export: {
    ...each('', 'csrf_field', 'In the template, write @csrf.'),
    ...each('', 'csrf_token', 'In the template, write {{ csrfToken() }}.'),
    ...each('', 'set_title', "In the template, write @title('Text')."),
    ...each('', 'add_meta', "In the template, write @meta('description', 'Text')."),
    ...each('', 'form_errors', 'A template has errors, and a controller this.errors().'),
    ...each('', 'has_flash get_flash', 'A template has flashMessages().'),
    ...each(
      '',
      'form_action',
      "Post the form to route('name'), or give a live component an @Action().",
    ),
    ...each('', 'route_data', 'Write request().route.data.'),
    ...each('', 'resolve', 'Write inject(Service).'),
    ...each(
      '',
      'template',
      'Write view(name, data). Templates are compiled anew when they change.',
    ),
    ...each('', 'abort', 'Write throw new HttpError(404).'),
    ...each('', 'back', 'Write redirect().back().'),
    ...each('', 'compact', 'Write an object: { article, author }.'),
    ...each('', 'trans trans_choice', "Write __('key', { count })."),
    ...each('', 'dd dump var_dump logger Log', "Write logs().info('Text', { value })."),
    ...each('', 'getenv', "Write env('NAME')."),
    ...each(
      '',
      'cache Cache',
      "Write remember('key', …), or give a route, widget or component its cache option.",
    ),
    ...each('', 'DB', 'Write rep(Entity), or inject(EntityManager).execute(sql, values).'),
    ...each('', 'Validator validator', VALIDATE),
    ...each('', 'Model Entity Column', 'Describe a table with defineEntity({ name, properties }).'),
    ...each('', 'Controller AbstractController', 'Extend BaseController.'),
    ...each('', 'ServiceProvider', 'Extend ModuleServiceProvider.'),
    ...each('', 'Inject Injectable', 'Ask for a service in a field: #cart = inject(Cart).'),
    ...each('', 'createElement', "Write h('tag', props, ...children)."),
    ...each(
      '',
      'useState useEffect',
      'State lives in the @Prop() fields of a LiveComponent, or in an island.',
    ),
    ...each('', 'PropTypes', 'Write static props = { name: z.string() }.'),
  },
}
