import { BaseController, Get, Middleware, modules, type Reply, themes, view } from 'flute-cms'

@Middleware('can:admin.access')
export default class DashboardController extends BaseController {
  @Get('/admin', { name: 'admin.dashboard' })
  async show(): Promise<Reply> {
    const [allModules, allThemes] = [await modules().list(), await themes().list()]
    const troubled = [
      ...allModules.filter(({ state }) => state === 'failed' || state === 'blocked'),
      ...allThemes.filter(({ problem }) => problem),
    ]
    return view('admin::pages.dashboard', {
      modules: allModules,
      theme: allThemes.find(({ active }) => active),
      troubled,
    })
  }
}
