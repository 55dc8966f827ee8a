import { mailer } from '../../core/features/mail/mailer.ts'
import { withLocale } from '../../core/i18n/translator.ts'
import { FluteError } from '../../core/kernel/errors.ts'
import type { Command } from '../command.ts'

export default {
  name: 'mail:test',
  description: 'Send a message at once, and say why if that fails',
  arguments: { '<address>': 'Whom to send it to' },
  run: ({ address }, invocation) =>
    invocation.inSite(async () => {
      const { failure } = await withLocale('en', () => mailer().test(address))
      if (failure) throw new FluteError('E_MAIL', failure)
      const { host, port, from } = (await mailer().status()).server!
      console.log(`${host}:${port} has accepted a message from ${from} for ${address}.`)
    }),
} satisfies Command<{ address: string }>
