import { auth, draftOf, layouts, pages, rep, users } from 'flute-cms'
import { expect, test } from 'vitest'
import { sharedSite } from '../../../support/sites.ts'

const site = await sharedSite({ modules: ['account', 'widgets'] })
const admin = await site.run(() =>
  users().create({ email: 'a@example.com', password: 'long enough', roles: ['admin'] }),
)
const asAdmin = (work) =>
  site.run(async () => {
    await auth().signIn(admin)
    return work()
  })
const placementsOf = async (draft) => (await draft.read()).layers[0].layout.all()
const storedDraft = async () =>
  (await rep('FluteLayoutDraft').findAll({ orderBy: { id: 'desc' }, disableIdentityMap: true }))[0]

test('the history of a long page is about the size of the page, and every step can be undone and redone', () =>
  asAdmin(async () => {
    await layouts().publish('path:/long', (layout) => {
      for (let n = 0; n < 30; n++)
        layout.add('main', { widget: 'text', settings: { text: 'reed '.repeat(400) } })
    })
    const draft = draftOf(['path:/long'])
    const states = [await placementsOf(draft)]
    for (let n = 0; n < 12; n++) {
      await draft.edit(([layout]) => void (layout.all()[n].width = 6))
      states.push(await placementsOf(draft))
    }
    const { document, history } = await storedDraft()
    expect(JSON.stringify(history).length).toBeLessThan(JSON.stringify(document).length * 2)
    for (const state of states.toReversed().slice(1)) {
      await draft.undo()
      expect(await placementsOf(draft)).toEqual(state)
    }
    for (const state of states.slice(1)) {
      await draft.redo()
      expect(await placementsOf(draft)).toEqual(state)
    }
  }))

test('a history that an earlier release stored can be added to and undone', () =>
  asAdmin(async () => {
    const draft = draftOf(['path:/old'])
    await draft.edit(([layout]) => layout.add('main', { widget: 'spacer' }))
    const { id, document } = await storedDraft()
    const undo = [3, 4].map((width) => {
      const earlier = structuredClone(document)
      earlier.regions.main.placements[0].width = width
      return { order: width, document: earlier }
    })
    await rep('FluteLayoutDraft').nativeUpdate(id, { history: { undo, redo: [] } })
    await draft.edit(([layout]) => void (layout.all()[0].width = 6))
    for (const width of [12, 4, 3]) {
      await draft.undo()
      expect(await placementsOf(draft)).toMatchObject([{ width }])
    }
  }))

test('a deleted page is forgotten by a widget that several steps share', () =>
  asAdmin(async () => {
    const page = await pages().save({ title: 'Gone', path: '/gone', published: true })
    const draft = draftOf(['site'])
    const visibility = { except: ['/gone'] }
    await draft.edit(([layout]) => layout.add('footer', { widget: 'spacer', visibility }))
    for (let n = 0; n < 2; n++)
      await draft.edit(([layout]) => layout.add('footer', { widget: 'spacer' }))
    await pages().remove(page)
    await draft.undo()
    const spacers = (await placementsOf(draft)).filter(({ widget }) => widget === 'spacer')
    expect(spacers.map((each) => each.visibility)).toEqual([undefined, undefined])
  }))
