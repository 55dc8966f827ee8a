import { markdown } from 'flute-cms'
import { expect, test } from 'vitest'
import { sharedSite } from '../../support/sites.ts'

const site = await sharedSite()

test('lines that were typed apart stay apart', async () => {
  expect(await site.run(() => markdown('Monday\nSaturday').toHtml())).toBe(
    '<p>Monday<br>\nSaturday</p>\n',
  )
})

test('a link that starts with www. leads off the site', async () => {
  expect(
    await site.run(() => markdown('[Map](www.example.com/map) [Here](/www.txt)').toHtml()),
  ).toMatch(/href="https:\/\/www.example.com\/map".*href="\/www.txt"/)
})
