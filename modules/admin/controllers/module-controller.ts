import {
  __,
  BaseController,
  Get,
  localPath,
  Middleware,
  modules,
  type ModuleStatus,
  Post,
  type Reply,
  request,
  route,
  Route,
  siteSettings,
  view,
} from 'flute-cms'
import { attempt } from '../attempt.ts'
import { listModules } from '../module-list.ts'

/** Without these nobody could get back in, so only the command line switches them off. */
const ESSENTIAL = ['admin', 'account']

type Step = 'install' | 'enable' | 'disable' | 'update' | 'uninstall'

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
    // The installer of a module that does not load cannot run.
    const options = { purge: request().get('purge', false), force: Boolean(problem) }
    const back = localPath(request().header('referer')) ?? route('admin.modules')
    return attempt(
      () => (step === 'uninstall' ? modules().uninstall(key, options) : modules()[step](key)),
      __(`admin.modules.done.${step}`, { name }),
      step === 'uninstall' ? route('admin.modules') : back,
    )
  }

  async #find(key: string): Promise<ModuleStatus> {
    const found = (await listModules()).find((module) => module.key === key)
    if (!found) throw this.error('', 404)
    return found
  }
}
