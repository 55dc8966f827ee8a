import { expect, test } from 'vitest'
import { siteFolder } from '../support/cli.ts'
import { answer, LOGIN, smtpServer } from '../support/smtp.ts'

test('mail:test sends at once, and fails with the cause', async () => {
  const smtp = await smtpServer()
  smtp.refusals.set('gone@example.com', answer(550, 'No such user'))
  const site = siteFolder({ '.env': `MAIL_URL=smtp://${LOGIN}@127.0.0.1:${smtp.port}` })
  expect(await site.flute('mail:test', 'bo@example.com')).toContain('has accepted a message')
  expect(smtp.received).toMatchObject([{ recipients: ['bo@example.com'] }])
  expect(await site.attempt('mail:test', 'gone@example.com')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('refused the recipient gone@example.com'),
  })
})
