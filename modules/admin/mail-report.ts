import { __, can, mailer, route } from 'flute-cms'

/** What the dashboard says of mail. Being off is a choice, and so no trouble. */
export async function mailReport(): Promise<{
  isOff: boolean
  troubles: { heading: string; problem: { message: string }; url: string | false }[]
}> {
  const { server, problem } = await mailer().status()
  const { failed, queued } = await mailer().outbox.counts()
  const waiting = queued > 0 ? (await mailer().outbox.list(1, 'queued')).items : []
  const causes = [
    problem && (can('*') ? problem : __('messages.tell_admin')),
    waiting.some(({ failure }) => failure) && __('admin-mail.dashboard.delayed'),
    failed > 0 && __('admin-mail.dashboard.failed', { count: failed }),
  ]
  const [heading, url] = [__('admin-mail.dashboard.trouble'), can('*') && route('admin.mail')]
  return {
    isOff: !server,
    troubles: causes.flatMap((message) => (message ? { heading, url, problem: { message } } : [])),
  }
}
