import fc from 'fast-check'
import { layouts, Page, pages, rep } from 'flute-cms'
import { expect, test } from 'vitest'
import { clashesIn, offersIn, settingsIn } from '../../support/editor.ts'
import { adminSite } from '../../support/panel.ts'
import { sharedSite, sql } from '../../support/sites.ts'

const site = await adminSite({}, sharedSite)
const [admins, guest] = [[site, site.visitor()], site.visitor()]
await admins[1].signIn({ email: 'bob@example.com', roles: ['admin'] })

const WIDGETS = ['w0', 'w1', 'w2']
const SHARED = 'site'

/**
 * Two admins, each with an editor open on each of two pages, beside what ought to be true. A widget's
 * facts are `place` (a page's number, or `SHARED`) and the titles of its cards `0` and `1`.
 */
class World {
  live = Object.fromEntries(
    WIDGETS.map((id, index) => [id, { place: [0, 1, SHARED][index], 0: `${id}a.`, 1: `${id}b.` }]),
  )
  pending = [{}, {}]
  /** Where each admin saw a widget before first moving it. */
  origins = [{}, {}]
  count = 0

  async start() {
    for (const table of ['flute_layouts', 'flute_pages', 'flute_former_addresses'])
      await sql(site, `delete from ${table}`)
    this.paths = ['/p0', '/p1']
    await site.run(async () => {
      for (const path of this.paths) await pages().save({ title: path, path, published: true })
      const publication = layouts().asOnePublication()
      for (const [id, facts] of Object.entries(this.live)) {
        const settings = { cards: [{ title: facts[0] }, { title: facts[1] }] }
        await publication.publish(this.targetOf(facts.place), (layout) =>
          layout.add('main', { id, widget: 'cards', settings }),
        )
      }
    })
    const open = (admin) =>
      Promise.all(this.paths.map((path) => admin.live(`/admin/editor?page=${path}`, 'page-editor')))
    this.editors = await Promise.all(admins.map(open))
  }

  targetOf = (place) => (place === SHARED ? place : `path:${this.paths[place]}`)

  async entryOf({ who, page, id }) {
    const { html } = await this.editors[who][page].call('select', '')
    const { entries } = JSON.parse(/data-editor="([^"]*)"/.exec(html)[1].replaceAll('&quot;', '"'))
    return entries.find((entry) => entry.id === id)
  }

  async edit(step) {
    const { who, page, id, number } = step
    if (!(await this.entryOf(step))) return
    const [card, title] = [number % 2, `t${this.count++}.`]
    const form = await settingsIn(this.editors[who][page], admins[who], id)
    expect((await form.set({ [`values.cards.r${card}.title.en`]: title })).status).toBe(200)
    this.pending[who][id] = { ...this.pending[who][id], [card]: title }
  }

  async move(step) {
    const { who, page, id } = step
    const entry = await this.entryOf(step)
    if (!entry) return
    const [from, place] = entry.layer === 0 ? [SHARED, page] : [page, SHARED]
    await this.editors[who][page].call('select', id)
    await this.editors[who][page].set({ 'place.layer': place === SHARED ? 0 : 2 })
    this.pending[who][id] = { ...this.pending[who][id], place }
    if ((this.origins[who][id] ??= from) === place) delete this.pending[who][id].place
  }

  async rename({ page }) {
    const [old, path] = [this.paths[page], `/p${page}-${this.count++}`]
    await site.run(async () => pages().save({ path }, await rep(Page).findOne({ path: old })))
    this.paths[page] = path
  }

  /** Combines, keeping their own side of each clash, and publishes all that they have done. */
  async publish({ who }) {
    for (const editor of this.editors[who]) {
      let answer = await editor.call('merge')
      for (const { key } of clashesIn(answer)) await editor.call('choose', key, 'mine')
      answer = await editor.call('publish')
      const ticked = offersIn(answer)
      if (ticked.length > 0)
        answer = await editor.send({ writes: { ticked }, call: 'publishTicked' })
      expect(answer.messages[0]).toMatch(/^Published|nothing to publish/)
    }
    for (const [id, facts] of Object.entries(this.pending[who])) Object.assign(this.live[id], facts)
    this.pending[who] = {}
    this.origins[who] = {}
  }

  async restore({ who, page, number }) {
    await this.publish({ who })
    const revisions = await site.run(() => layouts().revisions([SHARED, this.targetOf(page)]))
    const { id } = revisions[number % revisions.length]
    expect((await this.editors[who][page].call('restore', id)).status).toBe(200)
    const earlier = this.live
    await this.publish({ who })
    this.live = await this.stored()
    const { target, layout } = await site.run(() => layouts().revision(id))
    for (const placement of layout.all().filter((each) => WIDGETS.includes(each.id))) {
      const isAnotherPages = earlier[placement.id].place === 1 - page
      const restored = factsOf(placement, target === SHARED ? SHARED : page)
      expect(this.live[placement.id]).toEqual(isAnotherPages ? earlier[placement.id] : restored)
    }
  }

  async stored() {
    const found = []
    for (const place of [0, 1, SHARED]) {
      const layout = await site.run(() => layouts().get(this.targetOf(place)))
      const known = layout.all().filter(({ id }) => WIDGETS.includes(id))
      found.push(...known.map((placement) => [placement.id, factsOf(placement, place)]))
    }
    expect(found.map(([id]) => id).sort()).toEqual(WIDGETS)
    return Object.fromEntries(found)
  }

  async check() {
    expect(await this.stored()).toEqual(this.live)
    for (const [page, path] of this.paths.entries()) {
      const { text } = await guest.get(path)
      for (const facts of Object.values(this.live).filter(({ place }) =>
        [page, SHARED].includes(place),
      ))
        expect([text.includes(facts[0]), text.includes(facts[1])]).toEqual([true, true])
    }
  }
}

const factsOf = ({ settings }, place) => ({
  place,
  ...settings.cards.map(({ title }) => title.en ?? title),
})

const steps = fc.array(
  fc.record({
    action: fc.constantFrom(
      'edit',
      'edit',
      'edit',
      'move',
      'move',
      'move',
      'publish',
      'publish',
      'rename',
      'restore',
    ),
    who: fc.nat(1),
    page: fc.nat(1),
    id: fc.constantFrom(...WIDGETS),
    number: fc.nat(9),
  }),
  { minLength: 14, maxLength: 18 },
)

test.each(fc.sample(steps, { seed: 16, numRuns: 7 }).map((each) => [each]))(
  'two admins who edit, move, rename, combine, publish and restore lose nothing: run %#',
  async (story) => {
    const world = new World()
    await world.start()
    for (const step of [...story, { action: 'publish', who: 0 }, { action: 'publish', who: 1 }]) {
      await world[step.action](step)
      await world.check()
    }
  },
)
