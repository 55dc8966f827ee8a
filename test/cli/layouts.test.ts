import { pages } from 'flute-cms'
import { expect, test } from 'vitest'
import { siteFolder } from '../support/cli.ts'
import { headingsOf, placeTexts } from '../support/editor.ts'
import { adminSite } from '../support/panel.ts'

test('layouts and pages go from one site to another, all or nothing', async () => {
  const [staging, production] = [await adminSite(), await adminSite()]
  await staging.run(() => pages().save({ title: 'Цены', path: '/prices', published: true }))
  await placeTexts(staging, 'path:/prices', 'main', ['Plans'], {
    width: 6,
    visibility: { audience: 'guests' },
  })
  const folder = siteFolder()
  const exported = JSON.parse(await folder.flute('layout:export', '--root', staging.root))

  folder.write({
    'bad.json': { ...exported, layouts: { ...exported.layouts, nonsense: exported.layouts.site } },
  })
  expect(
    (await folder.attempt('layout:import', 'bad.json', '--root', production.root)).stderr,
  ).toContain('"nonsense" is nothing that a layout can apply to')
  expect((await production.visitor().get('/prices')).status).toBe(404)

  folder.write({ 'good.json': Buffer.from(`\ufeff${JSON.stringify(exported)}`, 'utf16le') })
  await folder.flute('layout:import', 'good.json', '--root', production.root)
  await expect
    .poll(async () => headingsOf(await production.visitor().get('/prices')))
    .toEqual(['Plans', 'About this site'])
  expect(JSON.parse(await folder.flute('layout:export', '--root', production.root))).toEqual(
    exported,
  )
})
