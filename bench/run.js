import assert from 'node:assert/strict'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { jobRate } from './jobs.js'
import { requestRate } from './load.js'
import { startPostgresql } from './postgresql.js'
import { FLUTE, runNode, startServer, stopAll, takeSecondCore } from './processes.js'
import { searchCosts } from './search.js'
import { addEditedModule, addSavedPage, seedSite, signIn } from './sites.js'

const SECONDS = 3
/** On one core, V8 is still optimising a page's code half a minute into the load. */
const WARM_UP = Number(process.env.BENCH_WARM_UP ?? 40)
const scratch = mkdtempSync(path.join(tmpdir(), 'flute-bench-'))
const [base, large, edited] = ['base', 'large', 'edited'].map((name) => path.join(scratch, name))
const contestant = (name) => path.join(import.meta.dirname, 'contestants', `${name}.js`)
const flute = (root, FLUTE_CACHE, env) =>
  startServer([FLUTE, 'serve', '--port', '0', '--root', root], { FLUTE_CACHE, ...env })
const handWritten = () => startServer([contestant('hand-written'), base])

const median = (values) => values.toSorted((a, b) => a - b)[1]
const whole = (number) => Math.round(number).toLocaleString('en')
const report = (measure, figures, result, target, holds) =>
  console.log(
    `${holds ? 'met   ' : 'MISSED'}  ${measure}: ${result} (${figures}); target ${target}`,
  )

/** A page's words and links, without its markup. */
function contentOf(html) {
  const body = html.replace(/^.*<body>/s, '').replace(/<svg.*?<\/svg>/gs, '')
  return [
    body
      .replace(/<[^>]*>/g, ' ')
      .split(/\s+/)
      .filter(Boolean),
    body.match(/<a [^>]*href="[^"]*"/g).map((tag) => tag.replace(/.*href=/s, '')),
  ]
}

/** Warms each server up, then measures them in turn, three times, and gives each one's median rate. */
async function race(servers, headers = {}, { address, warmUp = WARM_UP, seconds = SECONDS } = {}) {
  const rateOf = (server, time) =>
    requestRate(server.port, server.headers ?? headers, time, address)
  for (const server of servers) await rateOf(server, warmUp)
  const rounds = []
  for (let round = 0; round < 3; round++) {
    for (const [index, server] of servers.entries())
      (rounds[index] ??= []).push(await rateOf(server, seconds))
  }
  return rounds.map(median)
}

async function compare(measure, ours, theirs, headers, target, options = {}) {
  const contentAt = async (server) => contentOf(await server.page(headers, options.address))
  assert.deepEqual(await contentAt(ours), await contentAt(theirs))
  const [own, other] = await race([ours, theirs], headers, options)
  report(
    measure,
    `${whole(own)} and ${whole(other)} a second`,
    `${(own / other).toFixed(2)}×`,
    `at least ${target}×`,
    own / other >= target,
  )
}

const post = async ({ url }, address, headers) => {
  const { status } = await fetch(url + address, { method: 'POST', headers, redirect: 'manual' })
  assert.equal(status, 302)
}

/** The median time from a save to the new page, for a browser that waits to be told of it. */
async function timeToReload({ url }, name, save) {
  const changes = (await fetch(`${url}/_flute/changes`)).body.getReader()
  await changes.read()
  const times = []
  for (let count = 0; count < 9; count++) {
    const word = `${name}-${count}`
    // Saves that follow each other closely are held back by the watcher.
    await sleep(300)
    const saved = performance.now()
    save(word)
    do await changes.read()
    while (!(await (await fetch(`${url}/saved`)).text()).includes(word))
    times.push(performance.now() - saved)
  }
  await changes.cancel()
  return times.toSorted((a, b) => a - b)[4]
}

const PARTS = {
  async pages() {
    const [cached, afresh, hand] = [
      await flute(base, 'on'),
      await flute(base, 'off'),
      await handWritten(),
    ]
    assert.equal(await cached.page(), await afresh.page())
    writeFileSync(path.join(scratch, 'page.html'), await cached.page())
    const koa = await startServer([contestant('bare-koa'), path.join(scratch, 'page.html')])
    await compare('Guest page, cached, beside bare Koa', cached, koa, {}, 0.9, {
      warmUp: WARM_UP / 4,
    })
    await compare('Output caches off, beside the hand-written app', afresh, hand, {}, 2)
    const [address] = /\/blog\/[a-z-]+-\d+/.exec(await afresh.page())
    await compare(
      "An article's page, caches off, beside the hand-written app",
      afresh,
      hand,
      {},
      2,
      { address, warmUp: WARM_UP / 2 },
    )
    const session = await signIn(cached)
    await compare(
      'Signed in, widgets cached, beside the hand-written app',
      cached,
      hand,
      session,
      5,
    )

    const loaded = Math.max(cached.megabytes(), afresh.megabytes())
    report(
      'Resident memory after the load',
      'the larger of caches on and off',
      `${whole(loaded)} MB`,
      'at most 180 MB',
      loaded <= 180,
    )
    const readings = []
    for (let count = 1; count <= 200; count++) {
      await post(cached, `/admin/modules/menus/${count % 2 ? 'disable' : 'enable'}`, session)
      await cached.page()
      if (count % 50 === 0) readings.push(cached.megabytes())
    }
    const growth = readings.at(-1) / readings[0]
    report(
      'Memory over 200 module switches',
      `${readings.map(whole).join(', ')} MB after each 50`,
      `${growth.toFixed(2)}×`,
      'flat, taken as at most 1.1×',
      growth <= 1.1,
    )
  },

  cards() {
    // This brings dist/ up to date.
    runNode([FLUTE, '--version'])
    const engines = ['flute', 'edge', 'eta', 'handlebars']
    const rounds = [1, 2, 3].map(() =>
      engines.map((engine) => JSON.parse(runNode([contestant('cards'), engine]))),
    )
    const [own, ...others] = rounds[0]
    for (const { html } of others) assert.deepEqual(contentOf(html), contentOf(own.html))
    const [time, edge, eta, handlebars] = engines.map((_, index) =>
      median(rounds.map((round) => round[index].microseconds)),
    )
    const figures = (other) => `${whole(time)} and ${whole(other)} µs`
    report(
      '50 cards, speed beside stock Edge',
      figures(edge),
      `${(edge / time).toFixed(1)}×`,
      'at least 15×',
      edge / time >= 15,
    )
    report(
      '50 cards, speed beside Eta',
      figures(eta),
      `${(eta / time).toFixed(2)}×`,
      'faster',
      eta > time,
    )
    report(
      '50 cards, time beside Handlebars',
      figures(handlebars),
      `${(time / handlebars).toFixed(2)}×`,
      'faster',
      handlebars > time,
    )
  },

  async scale() {
    const keys = seedSite(large, 10_000, 100)
    const installer = await flute(large, 'off')
    const session = await signIn(installer)
    for (const key of keys) await post(installer, `/admin/modules/${key}/install`, session)
    assert.equal(await (await fetch(`${installer.url}/${keys.at(-1)}/page9/1`)).text(), 'ok')
    await installer.stop()
    const [big, small] = await race([await flute(large, 'off'), await flute(base, 'off')])
    report(
      '10,000 articles, 100 modules, 1,000 routes: time beside the base site',
      `${whole(big)} and ${whole(small)} a second`,
      `${(small / big).toFixed(2)}×`,
      'at most 1.2×',
      small / big <= 1.2,
    )
  },

  async lists() {
    const servers = []
    for (const articles of [20_000, 2000]) {
      const root = path.join(scratch, `lists-${articles}`)
      seedSite(root, articles)
      servers.push(await flute(root, 'off'))
    }
    const admins = []
    for (const server of servers) admins.push({ ...server, headers: await signIn(server) })
    for (const [address, visitors] of [
      ['/blog', servers],
      ['/blog/category/practice', servers],
      ['/blog?sort=title', servers],
      ['/admin/articles', admins],
      ['/admin/articles?sort=title', admins],
    ]) {
      const [big, small] = await race(visitors, {}, { address, warmUp: WARM_UP / 8, seconds: 2 })
      report(
        `${address} at 20,000 articles, time beside 2,000`,
        `${whole(big)} and ${whole(small)} a second`,
        `${(small / big).toFixed(2)}×`,
        'at most 1.5×',
        small / big <= 1.5,
      )
    }
  },

  async search() {
    const root = process.env.BENCH_SITE ?? path.join(scratch, 'search')
    const { home, searches } = await searchCosts(root, WARM_UP / 4)
    for (const { kind, costs } of searches) {
      const [cost, page] = [median(costs), median(home.costs)]
      report(
        `A search for ${kind}, processor time beside a fresh page`,
        `${cost.toFixed(2)} and ${page.toFixed(2)} ms`,
        `${(cost / page).toFixed(2)}×`,
        'at most 3×',
        cost / page <= 3,
      )
    }
  },

  async postgresql() {
    const database = await startPostgresql()
    if (!database) return console.log('skipped Caches off on PostgreSQL, which is not installed')
    try {
      const [root, env] = [path.join(scratch, 'postgresql'), { DATABASE_URL: database.url }]
      seedSite(root, 1000, 0, env)
      await database.analyze()
      const [ours, theirs] = [
        await flute(root, 'off', env),
        await startServer([contestant('hand-written'), root], env),
      ]
      await compare(
        'Caches off on PostgreSQL, beside the hand-written app there',
        ours,
        theirs,
        {},
        1.5,
      )
    } finally {
      await stopAll()
      await database.remove()
    }
  },

  async jobs() {
    const withoutJobs = await startServer([
      FLUTE,
      'serve',
      '--no-jobs',
      '--port',
      '0',
      '--root',
      base,
    ])
    const servers = [await flute(base, 'on'), withoutJobs]
    await compare('Guest page with an idle worker, beside --no-jobs', ...servers, {}, 0.95, {
      warmUp: WARM_UP / 10,
      seconds: 2,
    })
    await stopAll()

    const tell = (measure, rate) => console.log(`        ${measure}: ${whole(rate)} a second`)
    tell('Jobs on SQLite, one worker', await jobRate(path.join(scratch, 'jobs'), ['0']))
    const database = await startPostgresql()
    if (!database) return console.log('skipped Jobs on PostgreSQL, which is not installed')
    try {
      const [root, env] = [path.join(scratch, 'jobs-postgresql'), { DATABASE_URL: database.url }]
      tell('Jobs on PostgreSQL, two workers', await jobRate(root, ['0', '1'], env))
    } finally {
      await stopAll()
      await database.remove()
    }
  },

  async edits() {
    seedSite(edited, 20)
    const edit = addEditedModule(edited)
    const saves = addSavedPage(edited)
    const server = await startServer(['--expose-gc', FLUTE, 'dev', '--port', '0', '--root', edited])
    const read = async (address) => Number(await (await fetch(server.url + address)).text())
    await fetch(`${server.url}/saved`)
    for (const [name, target] of Object.entries({ template: 100, controller: 500 })) {
      const time = await timeToReload(server, name, saves[name])
      report(
        `From saving a ${name} to the new page`,
        'the median of nine saves',
        `${whole(time)} ms`,
        `at most ${target} ms`,
        time <= target,
      )
    }

    const heaps = []
    for (let count = 1; count <= 40; count++) {
      edit(count)
      while ((await read('/edit')) !== count) await sleep(50)
      await server.page()
      if (count === 10 || count === 40) heaps.push((await read('/heap')) / 1024 ** 2)
    }
    const kept = (heaps[1] - heaps[0]) / 30
    report(
      'Heap kept by an edit in development',
      `${heaps.map((heap) => heap.toFixed(1)).join(' and ')} MB after the 10th and the 40th`,
      `${kept.toFixed(2)} MB`,
      'under 0.5 MB',
      kept < 0.5,
    )
  },

  async start() {
    const times = [[], []]
    for (let round = 0; round < 4; round++) {
      for (const [index, start] of [() => flute(base, 'on'), handWritten].entries()) {
        const server = await start()
        if (round > 0) times[index].push(server.startTime)
        await server.stop()
      }
    }
    const [own, other] = times.map(median)
    report(
      'Start to first page, time beside the hand-written app',
      `${whole(own)} and ${whole(other)} ms`,
      `${(own / other).toFixed(2)}×`,
      'at most 1.2×',
      own / other <= 1.2,
    )
  },
}

const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)
try {
  assert(
    asked.every((name) => name in PARTS),
    `The parts are: ${Object.keys(PARTS).join(', ')}.`,
  )
  if (asked.some((name) => ['pages', 'scale', 'jobs', 'start'].includes(name))) seedSite(base, 1000)
  takeSecondCore()
  for (const name of asked) {
    await PARTS[name]()
    await stopAll()
  }
} finally {
  await stopAll()
  rmSync(scratch, { recursive: true, force: true })
}
