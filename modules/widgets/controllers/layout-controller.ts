import {
  BaseController,
  Get,
  layouts,
  Middleware,
  type Reply,
  themes,
  view,
  widgets,
} from 'flute-cms'
import { chosenPage } from '../chosen-page.ts'

@Middleware('can:admin.access,widgets.place')
export default class LayoutController extends BaseController {
  @Get('/admin/widgets', { name: 'widgets.index' })
  async show(): Promise<Reply> {
    const { path, target } = chosenPage()
    const layout = await layouts().get(target)
    const wider = path ? await layouts().get('site') : undefined
    const offered = await themes().regions()
    // Widgets in a region that this theme lacks are still listed, so that they can be moved.
    const absent = Object.keys(layout.document.regions)
      .filter(
        (name) =>
          layout.placements(name).length > 0 && !offered.some((region) => region.name === name),
      )
      .map((name) => ({ name, label: name, absent: true }))

    const regions = [...offered, ...absent].map((region) => ({
      ...region,
      inherited: wider?.placements(region.name).length ?? 0,
      rows: layout
        .placements(region.name)
        .map((placement) => ({ placement, found: widgets().find(placement.widget) })),
    }))
    const edited = (await layouts().targets()).flatMap(
      (each) => /^path:(.*)/s.exec(each)?.[1] ?? [],
    )
    return view('widgets::pages.layout', {
      page: path,
      pages: new Set(['/', ...edited, path ?? '/']),
      regions,
    })
  }
}
