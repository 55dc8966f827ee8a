import { defineJob, dispatch } from 'flute-cms'
import { expect } from 'vitest'
import { browserTest, expectAccessible, textOf } from '../../support/browser.ts'
import { adminSite, openAsAdmin } from '../../support/panel.ts'
import { demo } from '../../support/sites.ts'

browserTest(
  'an admin goes from the dashboard to failed jobs, and deals with them',
  async (open) => {
    const site = await adminSite(
      demo({
        'jobs/send.ts': `export default defineJob({ name: 'demo.send', title: 'Send a parcel', attempts: 1,
        run(number) { throw new Error('Parcel ' + number + ' has no address.') } })`,
      }),
    )
    const job = defineJob({ name: 'demo.send', run() {} })
    for (let number = 1; number <= 27; number++) await site.run(() => dispatch(job, number))
    await site.runJobs()

    const page = await openAsAdmin(open, site, '/admin')
    const press = (name) => page.getByRole('button', { name, exact: true }).first().press('Enter')
    const expectFocusKept = () => expect.poll(() => page.locator('main :focus').count()).toBe(1)
    await page.getByRole('link', { name: 'Take a look' }).click()
    await page.waitForURL('**/admin/jobs')
    await press('Next page')
    await textOf(page, '.rows__problem').toMatch(/^Parcel 2 [^|]*\|Parcel 1 [^|]*$/)
    await press('Retry Send a parcel')
    await textOf(page, '.tag').toBe('Waiting')
    await expectFocusKept()
    await expectAccessible(page)
    await press('Delete “Send a parcel”?')
    await press('Delete')
    await textOf(page, '.rows__problem').toContain('Parcel 27')
    await expectFocusKept()
    await press('Retry all')
    await textOf(page, 'h2').not.toContain('Failed')
    await expectFocusKept()
    await site.runJobs()
    await press('Refresh')
    await textOf(page, '.paging span').toContain('26')
  },
)
