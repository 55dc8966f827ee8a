import {
  __,
  BaseController,
  canSendMail,
  Get,
  HttpError,
  mailer,
  Middleware,
  Post,
  redirect,
  type Reply,
  request,
  route,
  view,
} from 'flute-cms'

const STATES = ['outbox', 'queued', 'failed', 'sent'] as const
const ID = /^[1-9]\d{0,8}$/

/** A message's id, or the name of one of these states. */
function chosen<State extends string>(states: readonly State[]): number | State {
  const which = String(request().params.which)
  const found = ID.test(which) ? Number(which) : states.find((state) => state === which)
  if (!found) throw new HttpError(404)
  return found
}

/** Whoever reads the site's mail, or says where it goes, can enter any account. So no lesser permission will do. */
@Middleware('can:admin.access,*')
export default class MailController extends BaseController {
  @Get('/admin/mail', { name: 'admin.mail' })
  async index(): Promise<Reply> {
    const { outbox } = mailer()
    const state = STATES.find((each) => each === request().get('state'))
    return view('admin::mail.index', {
      status: await mailer().status(),
      counts: await outbox.counts(),
      messages: await outbox.list(request().get('page', 1), state),
      states: STATES,
      shown: state,
    })
  }

  @Get('/admin/mail/messages/{which}', { name: 'admin.mail.message' })
  async show(): Promise<Reply> {
    const message = await mailer().outbox.find(chosen<never>([]))
    if (!message) throw new HttpError(404)
    return view('admin::mail.message', { message, isOn: await canSendMail() })
  }

  @Post('/admin/mail/messages/{which}/send', { name: 'admin.mail.send' })
  async send(): Promise<Reply> {
    const count = await mailer().outbox.send(chosen(['outbox', 'failed'] as const))
    const back = redirect(route('admin.mail'))
    if (count > 0) return back.with('success', __('admin-mail.queued', { count }))
    return back.with('warning', __((await canSendMail()) ? 'admin-mail.none' : 'admin-mail.off'))
  }

  @Post('/admin/mail/messages/{which}/delete', { name: 'admin.mail.delete' })
  async delete(): Promise<Reply> {
    const count = await mailer().outbox.delete(chosen(STATES))
    return redirect(route('admin.mail')).with('success', __('admin-mail.deleted', { count }))
  }

  @Post('/admin/mail/server', { name: 'admin.mail.configure' })
  async configure(): Promise<Reply> {
    const back = redirect(route('admin.mail'))
    if ((await mailer().status()).isFixed) return back.with('warning', __('admin-mail.fixed'))
    await mailer().configure(request().all())
    return back.with('success', __('admin-mail.saved'))
  }

  @Post('/admin/mail/off', { name: 'admin.mail.off' })
  async turnOff(): Promise<Reply> {
    await mailer().configure(null)
    return redirect(route('admin.mail')).with('success', __('admin-mail.forgotten'))
  }

  @Post('/admin/mail/test', { name: 'admin.mail.test', middleware: ['throttle:20,60'] })
  async test(): Promise<Reply> {
    const address = request().get('address', '')
    const { failure } = await mailer().test(address)
    const back = redirect(route('admin.mail')).withInput()
    return failure
      ? back.with('error', `${__('admin-mail.test.failed')} ${failure}`)
      : back.with('success', __('admin-mail.test.accepted', { address }))
  }
}
