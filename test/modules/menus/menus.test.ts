import { expect, test } from 'vitest'
import { addRow, adminSite, errorsIn, submit } from '../../support/panel.ts'

test('a new menu adds to the header, and takes addresses as people write them', async () => {
  const site = await adminSite()
  const menu = await site.live('/admin/menus/new')
  const values = { name: 'Main' }
  for (const url of ['rosa@example.com', '+44 (1234) 567-890', ' example.com/a@b.cd', '/@rosa']) {
    const row = await addRow(menu, 'items')
    Object.assign(values, { [`${row}.label.en`]: 'Link', [`${row}.url`]: url })
  }
  expect(errorsIn(await submit(menu, values))).toEqual([])

  const [header] = /<nav class="site-nav".*?<\/nav>/s.exec((await site.visitor().get('/')).text)
  expect([...header.matchAll(/href="([^"]*)"/g)].map(([, address]) => address)).toEqual([
    '/',
    '/blog',
    'mailto:rosa@example.com',
    'tel:+441234567890',
    'https://example.com/a@b.cd',
    '/@rosa',
  ])
})
