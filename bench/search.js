import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { FLUTE, runNode, startServer } from './processes.js'
import { seedSite } from './sites.js'

const RECORDS = Number(process.env.BENCH_RECORDS ?? 50_000)
const REQUESTS = Number(process.env.BENCH_REQUESTS ?? 1000)
const MILLISECONDS_A_TICK = 10
const QUERIES = { 'a rare word': 'modules', 'a common word': 'tone', 'a phrase': '"reed tone"' }

/** Of all the process's threads, since SQLite searches on one of its own. */
function processorTime(pid) {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(' ').slice(13, 15)
  return (Number(user) + Number(system)) * MILLISECONDS_A_TICK
}

/** The milliseconds of processor time for the home page and for each kind of search, with caches off. */
export async function searchCosts(root) {
  seedSite(root, RECORDS)
  runNode([FLUTE, 'search:rebuild', '--root', root], '0,1')
  const server = await startServer([FLUTE, 'serve', '--port', '0', '--root', root], {
    FLUTE_CACHE: 'off',
  })
  async function costOf(address) {
    const before = processorTime(server.pid)
    for (let count = 0; count < REQUESTS; count++) await server.page({}, address)
    return (processorTime(server.pid) - before) / REQUESTS
  }
  const searches = Object.values(QUERIES).map((text) => `/search?q=${encodeURIComponent(text)}`)
  for (const address of searches) assert.match(await server.page({}, address), /<mark>/, address)
  const costs = []
  // The first round warms the server up.
  for (let round = 0; round < 2; round++)
    for (const [index, address] of ['/', ...searches].entries())
      costs[index] = await costOf(address)
  return {
    page: costs[0],
    searches: Object.keys(QUERIES).map((kind, index) => [kind, costs[index + 1]]),
  }
}
