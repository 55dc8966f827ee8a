import {
  __,
  BaseController,
  Get,
  incidents,
  Middleware,
  modules,
  type ModuleStatus,
  type Reply,
  themes,
  view,
} from 'flute-cms'

@Middleware('can:admin.access')
export default class DashboardController extends BaseController {
  @Get('/admin', { name: 'admin.dashboard' })
  async show(): Promise<Reply> {
    const [allModules, allThemes] = [await modules().list(), await themes().list()]
    const stopped = allModules.filter(({ state }) => state === 'failed' || state === 'blocked')
    const troubled = [...stopped, ...allThemes.filter(({ problem }) => problem)].map(
      ({ name, problem }) => ({
        heading: __('admin.dashboard.trouble', { name }),
        problem,
      }),
    )
    return view('admin::pages.dashboard', {
      modules: allModules.map((module) => ({
        ...module,
        name: translated(module, 'name'),
        description: translated(module, 'description'),
      })),
      themes: allThemes,
      troubled: [
        ...troubled,
        ...incidents().map((incident) => ({
          ...incident,
          heading: __('admin.dashboard.incident'),
        })),
      ],
    })
  }
}

/** A module may give its name and description in other languages, under `<key>.module`. */
function translated(module: ModuleStatus, part: 'name' | 'description'): string {
  const key = `${module.key}.module.${part}`
  return __(key) === key ? module[part] : __(key)
}
