import { Readable } from 'node:stream'
import { emit, incidents, settings, transaction } from 'flute-cms'
import { describe, expect, test } from 'vitest'
import { demo, moduleFiles, provider, routes, sharedSite } from '../../support/sites.ts'

const NEVER = 'new Promise(() => {})'
const HOLD = `transaction(async () => { await settings().set('demo.held', true); await ${NEVER} })`
/** Twice the site's limit. */
const SLOWLY = 'new Promise((done) => setTimeout(done, 600))'

const PAGES = {
  footer: `@extends('layouts.app')`,
  nested: `@hook('demo.outer')`,
  helper: `{{ await stuck() }}`,
  directive: `@stuck(1)`,
  component: `<x-demo::stuck />`,
  thrower: `{{ thrower() }}`,
  block: `@boxed(1){{ await slow() }}@endboxed`,
  shapes: `{{ Cart.unit }} {{ new Cart().size }}`,
}

const site = await sharedSite(
  demo(
    {
      'provider.ts': provider(`
        this.addHook('layout.footer', { name: 'late', view: 'demo::late', props: { wait: () => request().path === '/footer' && ${HOLD} } })
        this.addHook('demo.outer', { name: 'outer', view: 'demo::outer' })
        this.addHook('demo.inner', { name: 'inner', view: 'demo::late', props: { wait: () => ${NEVER} } })
        this.addHelper('stuck', () => ${HOLD})
        this.addHelper('thrower', () => { throw new Error('No luck') })
        this.addHelper('Cart', class { static unit = 'cents'; size = 3 })
        this.addDirective({ name: 'stuck', run: () => ${HOLD} })
        this.addDirective({ name: 'boxed', block: true, async run(body) { return raw('[' + (await body(this)) + ']') } })
        this.addComponent('stuck', () => ${HOLD})
        this.listen('demo.paid', () => ${HOLD})
        this.listen('demo.paid', ({ heard }) => heard?.push('second'))
        this.addMiddleware('stuck', () => ${HOLD})
        this.addMiddleware('passing', async (context, next) => { await next() })
        this.addMiddleware('after', async (context, next) => { await next(); await ${NEVER} })
        this.addMiddleware('emitting', async (context, next) => { await emit('demo.paid', {}); await next() })
        this.addMiddleware('tardy', async (context, next) => { await ${SLOWLY}; await next().catch(() => logs().info('Refused')) })
        this.addGlobalMiddleware((context, next) => (context.path === '/global' ? ${HOLD} : next()))`),
      'routes.ts': `import { Readable } from 'node:stream'\n${routes(`
        for (const name of ${JSON.stringify(Object.keys(PAGES))})
          router.get('/' + name, () => view('demo::' + name, { slow: () => ${SLOWLY}.then(() => 'Done') }))
        router.get('/install', () => modules().install('late'))
        router.get('/named', () => 'Reached').middleware('stuck')
        router.get('/inline', () => 'Reached').middleware(() => ${HOLD})
        router.get('/after', () => 'Reached').middleware('after')
        router.get('/emitting', () => 'Reached').middleware('emitting')
        router.get('/tardy', () => settings().set('demo.reached', true)).middleware('tardy')
        router.get('/slow', () => transaction(() => ${SLOWLY}).then(() => 'Reached')).middleware('passing')
        router.get('/failing', () => { throw new Error('Of the controller') }).middleware('passing')
        router.get('/stream', () => response(globalThis.demoStream).download('a.csv').header('Cache-Control', 'max-age=60'))`)}`,
      'views/late.edge': `{{ (await wait()) || '' }}`,
      'views/outer.edge': `Outer @hook('demo.inner')`,
      ...Object.fromEntries(
        Object.entries(PAGES).map(([name, text]) => [`views/${name}.edge`, text]),
      ),
    },
    {
      config: { app: { callTimeLimit: 0.3 } },
      files: moduleFiles('late', { 'installer.ts': `export default { install: () => ${HOLD} }` }),
    },
  ),
)

const told = async () =>
  (await site.run(incidents))
    .map(({ subject, problem }) => `${subject}: ${problem.message}`)
    .join('\n')
const logged = () => JSON.stringify(site.logs()).replaceAll('\\"', '"')

async function expectGivenUp(part) {
  expect(await told()).toContain(`${part} did not finish within 0.3 s.`)
  expect(logged()).toContain(`${part} did not finish`)
  expect(await site.run(() => transaction(() => settings().get('demo.held')))).toBeUndefined()
}

describe('a part that hangs in a transaction is given up on, rolled back and reported', () => {
  test('a page goes on without an entry of a hook', async () => {
    expect((await site.get('/footer')).status).toBe(200)
    await expectGivenUp('The entry "late" of "demo" at the hook "layout.footer"')
  })

  test('the other listeners still run', async () => {
    const [heard, failed] = [[], []]
    await site.run(() => emit('demo.paid', { heard }, { onFailure: (key) => failed.push(key) }))
    expect([heard, failed]).toEqual([['second'], ['demo']])
    await expectGivenUp('A listener of "demo" on "demo.paid"')
  })

  test.each([
    ['/helper', 'The helper "stuck" of "demo"'],
    ['/directive', 'The directive @stuck of "demo"'],
    ['/component', 'The component "demo::stuck"'],
    ['/install', 'The installer of "late"'],
    ['/named', 'The middleware "stuck" of "demo"'],
    ['/after', 'The middleware "after" of "demo"'],
    ['/inline', 'A middleware of "demo"'],
    ['/global', 'A global middleware of "demo"'],
  ])('%s fails with the part that it needs', async (path, part) => {
    expect((await site.get(path)).status).toBe(500)
    await expectGivenUp(part)
  })
})

test('a call is not timed for what stands inside it', async () => {
  expect((await site.get('/slow')).text).toBe('Reached')
  expect((await site.get('/block')).text).toBe('[Done]')
  expect((await site.get('/emitting')).text).toBe('Reached')
  expect((await site.get('/nested')).text).toContain('Outer')
})

test('a middleware that was given up on cannot start the controller later', async () => {
  expect((await site.get('/tardy')).status).toBe(500)
  await expect.poll(logged).toContain('Refused')
  expect(await site.run(() => settings().get('demo.reached'))).toBeUndefined()
})

test('an error is put down to the part that threw it, and not to one that it passed', async () => {
  for (const path of ['/thrower', '/failing']) await site.get(path)
  expect(await told()).toContain(
    'The page /thrower: The helper "thrower" of "demo" failed: No luck',
  )
  expect(await told()).toContain('The page /failing: Of the controller')
  expect(logged()).toContain('"part":"The helper "thrower" of "demo""')
})

test('a helper that is a class stays one, with its properties', async () => {
  expect((await site.get('/shapes')).text).toBe('cents 3')
})

describe('a returned stream', () => {
  const ask = (stream, options) => {
    globalThis.demoStream = stream
    return fetch(`${site.url}/stream`, options)
  }
  const begun = () => {
    const stream = new Readable({ read() {} })
    stream.push('first')
    return stream
  }

  test('is sent whole, also when it is empty', async () => {
    expect(await (await ask(Readable.from(['a', 'b']))).text()).toBe('ab')
    expect(await ask(Readable.from([]))).toMatchObject({ status: 200 })
  })

  test('that fails before its first byte is a 500, and no download', async () => {
    const failing = new Readable({ read: () => failing.destroy(new Error('No rows')) })
    const { status, headers } = await ask(failing)
    expect([status, headers.get('content-disposition')]).toEqual([500, null])
    expect(headers.get('cache-control')).not.toBe('max-age=60')
    expect(logged()).toContain('No rows')
  })

  test('that fails later cuts the connection, and is reported', async () => {
    const stream = begun()
    const answer = await ask(stream)
    stream.destroy(new Error('Half of the rows'))
    await expect(answer.text()).rejects.toThrow('terminated')
    expect(logged()).toContain('Half of the rows')
    expect(await told()).toContain('The page /stream: Half of the rows')
  })

  test('whose visitor leaves is closed, and is no failure', async () => {
    const [stream, leaving, before] = [begun(), new AbortController(), site.logs().length]
    await ask(stream, { signal: leaving.signal })
    leaving.abort()
    await expect.poll(() => stream.closed).toBe(true)
    expect(site.logs().slice(before)).toEqual([])
  })
})
