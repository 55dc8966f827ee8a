import {
  __,
  BaseController,
  Get,
  localPath,
  Middleware,
  modules,
  type ModuleStatus,
  Post,
  redirect,
  type Reply,
  request,
  route,
  Route,
  session,
  siteSettings,
  view,
} from 'flute-cms'
import { attempt } from '../attempt.ts'
import { listModules } from '../module-list.ts'

/** Without these nobody could get back in, so only the command line switches them off. */
const ESSENTIAL = ['admin', 'account']

type Step = 'install' | 'enable' | 'disable' | 'update' | 'uninstall'

const warnOfSkip = (name: string): void =>
  session().flash('warning', __('admin.modules.installer_skipped', { name }))

@Route('/admin/modules', { name: 'admin.' })
@Middleware('can:admin.access,modules.manage')
export default class ModuleController extends BaseController {
  @Get('/', { name: 'modules' })
  async index(): Promise<Reply> {
    return view('admin::pages.modules', { all: await listModules(), essential: ESSENTIAL })
  }

  @Get('/{key}', { name: 'module' })
  async show({ key }: { key: string }): Promise<Reply> {
    const configurable = Boolean(await siteSettings().get(key))
    return view('admin::pages.module', {
      module: await this.#find(key),
      all: await listModules(),
      essential: ESSENTIAL,
      configurable,
    })
  }

  @Post('/{key}/{step}', {
    name: 'module.step',
    where: { step: 'install|enable|disable|update|uninstall' },
  })
  async change({ key, step }: { key: string; step: Step }): Promise<Reply> {
    const { name, problem } = await this.#find(key)
    if (ESSENTIAL.includes(key) && (step === 'disable' || step === 'uninstall'))
      throw this.error(__('admin.modules.essential'), 409)
    if (step !== 'uninstall') {
      const back = localPath(request().header('referer')) ?? route('admin.modules')
      return attempt(() => modules()[step](key), __(`admin.modules.done.${step}`, { name }), back)
    }
    const purge = request().get('purge', false)
    return attempt(
      // The installer of a module that does not load cannot run.
      () =>
        modules().uninstall(key, {
          purge,
          force: Boolean(problem),
          onSkip: () => warnOfSkip(name),
        }),
      __(purge ? 'admin.modules.done.uninstall_purged' : 'admin.modules.done.uninstall', { name }),
      route('admin.modules'),
    )
  }

  /** Deletes what an uninstalled module has left. Someone may have installed it again meanwhile. */
  @Post('/{key}/purge', { name: 'module.purge' })
  async purge({ key }: { key: string }): Promise<Reply> {
    const { name, keepsData } = await this.#find(key)
    const back = route('admin.module', { key })
    if (!keepsData)
      return redirect(back).with('warning', __('admin.modules.nothing_kept', { name }))
    return attempt(
      () => modules().uninstall(key, { purge: true, onSkip: () => warnOfSkip(name) }),
      __('admin.modules.done.purge', { name }),
      back,
    )
  }

  async #find(key: string): Promise<ModuleStatus> {
    const found = (await listModules()).find((module) => module.key === key)
    if (!found) throw this.error('', 404)
    return found
  }
}
