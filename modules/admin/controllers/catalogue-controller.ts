import {
  __,
  BaseController,
  type CatalogueEntry,
  component,
  componentCatalogue,
  describeError,
  Get,
  Middleware,
  raw,
  type Reply,
  Route,
  showLayouts,
  view,
} from 'flute-cms'
import { listModules } from '../module-list.ts'

@Route('/admin/components', { name: 'admin.' })
@Middleware('can:admin.access,modules.manage')
export default class CatalogueController extends BaseController {
  @Get('/', { name: 'components' })
  async index(): Promise<Reply> {
    const all = componentCatalogue()
    const owners = [{ key: 'flute', name: __('admin.components.theme') }, ...(await listModules())]
    const groups = owners.map(({ key, name }) => ({
      name,
      entries: all.filter(({ owner }) => owner === key),
    }))
    return view('admin::pages.components', {
      groups: groups.filter(({ entries }) => entries.length > 0),
    })
  }

  @Get('/{name}', { name: 'component' })
  show({ name }: { name: string }): Reply {
    return view('admin::pages.component', { entry: this.#find(name) })
  }

  /** A page of its own, so that the example has the theme's styles and not the panel's. */
  @Get('/{name}/example', { name: 'component.example' })
  async example({ name }: { name: string }): Promise<Reply> {
    const entry = this.#find(name)
    const markup = entry.example()?.markup
    if (!markup) throw this.error('', 404)
    showLayouts([])
    try {
      const inPanel = entry.example()!.source.includes('admin::')
      return raw(
        await view(inPanel ? 'admin::examples-frame.panel' : 'admin::examples-frame.site', {
          markup,
        }).toHtml(),
      )
    } catch (error) {
      return view('admin::examples-frame.panel', {
        markup: component('admin::problem', { problem: describeError(error) }),
      })
    }
  }

  #find(name: string): CatalogueEntry {
    const found = componentCatalogue().find((entry) => entry.name === name)
    if (!found) throw this.error('', 404)
    return found
  }
}
