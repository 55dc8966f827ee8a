import { BaseController, Get, Middleware, type Reply, view } from 'flute-cms'
import { assertOption, managedRecords } from '../managed-records.ts'

@Middleware('can:admin.access')
export default class TrashController extends BaseController {
  @Get('/admin/trash/{name}', { name: 'admin.trash' })
  show({ name }: { name: string }): Reply {
    assertOption(name, 'trash')
    const { resource } = managedRecords(name)
    return view('admin::trash.index', { resource, menuPath: resource.path })
  }
}
