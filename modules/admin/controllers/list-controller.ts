import { BaseController, Get, Middleware, type Reply, response, Route, view } from 'flute-cms'
import { askedState, listAddress, managedList, queryOf } from '../lists/list-query.ts'
import { assertOption, managedRecords } from '../managed-records.ts'

@Route('/admin/lists/{name}', { name: 'admin.lists.' })
@Middleware('can:admin.access')
export default class ListController extends BaseController {
  @Get('/export', { name: 'export' })
  async export({ name }: { name: string }): Promise<Reply> {
    assertOption(name, 'export')
    const day = new Date().toISOString().slice(0, 10)
    return response(await managedList(name).export(queryOf(askedState())))
      .download(`${name}-${day}.csv`)
      .header('Content-Type', 'text/csv; charset=utf-8')
      .header('Cache-Control', 'no-store')
  }

  @Get('/import', { name: 'import' })
  import({ name }: { name: string }): Reply {
    assertOption(name, 'import')
    const { resource } = managedRecords(name)
    return view('admin::lists.import', {
      resource,
      back: listAddress(name),
      menuPath: resource.path,
    })
  }
}
