import { recordHistory, records } from 'flute-cms'
import { expect, test } from 'vitest'
import { adminSite } from '../../../support/panel.ts'
import { SCHOOL } from '../../../support/school.ts'

const options = JSON.parse(
  JSON.stringify(SCHOOL).replace("add('courses', {", "add('courses', { history: true,"),
)

test('child records and relations come back, as far as they can', async () => {
  const site = await adminSite(options)
  const [courses, tags] = ['demo.courses', 'demo.tags'].map((name) => () => records(name))
  const tag = (name) => site.run(async () => String((await tags().create({ name })).id))
  const [red, blue] = [await tag('Red'), await tag('Blue')]
  const lessons = [{ title: 'One' }, { title: 'Two' }, { title: 'Three' }]
  const { id } = await site.run(() =>
    courses().create({ title: 'Art', tags: [red, blue], lessons }),
  )
  const [one, , three] = (await site.run(() => courses().read(id))).lessons
  await site.run(() => courses().update(id, { tags: [], lessons: [three, one] }))
  await site.run(() => tags().delete(red))

  const history = () => recordHistory('demo.courses', id)
  const [saved, created] = await site.run(() => history().list())
  const shown = (await site.run(() => history().compare(saved.id))).map(({ passages }) =>
    passages[0].before.map(({ text }) => text).join(''),
  )
  expect(shown).toEqual([
    'Two · two',
    expect.stringMatching(/^Place \d: /),
    'Red (no longer there), Blue',
  ])
  const { omissions } = await site.run(() => history().restore(created.id))
  expect(omissions).toEqual(['Tags: “Red” no longer exists, so it cannot be brought back.'])
  const restored = await site.run(() => courses().read(id))
  expect(restored.lessons).toMatchObject([one, { title: 'Two' }, three])
  expect(restored.tags.map(String)).toEqual([blue])
})
