import assert from 'node:assert/strict'
import { existsSync, readFileSync } from 'node:fs'
import { requestRate } from './load.js'
import { FLUTE, runNode, startServer } from './processes.js'
import { seedSite } from './sites.js'

const RECORDS = Number(process.env.BENCH_RECORDS ?? 50_000)
const SECONDS = 2
const MILLISECONDS_A_TICK = 10
const QUERIES = { 'a rare word': 'modules', 'a common word': 'tone', 'a phrase': '"reed tone"' }

/** Of all the process's threads, since SQLite searches on one of its own. */
function processorTime(pid) {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(' ').slice(13, 15)
  return (Number(user) + Number(system)) * MILLISECONDS_A_TICK
}

async function costOf({ pid, port }, address, seconds) {
  const [before, start] = [processorTime(pid), performance.now()]
  const rate = await requestRate(port, {}, seconds, address)
  return (processorTime(pid) - before) / ((rate * (performance.now() - start)) / 1000)
}

/** Three readings each of the processor time, in milliseconds, for the home page and each kind of search, with caches off. */
export async function searchCosts(root, warmUp) {
  if (!existsSync(root)) {
    seedSite(root, RECORDS)
    runNode([FLUTE, 'search:rebuild', '--root', root], '0,1')
  }
  const server = await startServer([FLUTE, 'serve', '--port', '0', '--root', root], {
    FLUTE_CACHE: 'off',
  })
  const [home, ...searches] = [
    { address: '/', costs: [] },
    ...Object.entries(QUERIES).map(([kind, text]) => ({
      kind,
      address: `/search?q=${encodeURIComponent(text)}`,
      costs: [],
    })),
  ]
  for (const { address } of searches) {
    const html = await server.page({}, address)
    assert(html.includes('<mark>') && !html.includes('may be missing'), address)
  }
  for (const { address } of [home, ...searches]) await costOf(server, address, warmUp)
  for (let round = 0; round < 3; round++)
    for (const { address, costs } of [home, ...searches])
      costs.push(await costOf(server, address, SECONDS))
  return { home, searches }
}
