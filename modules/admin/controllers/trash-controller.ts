import { BaseController, Get, HttpError, Middleware, type Reply, resources, view } from 'flute-cms'
import { managedRecords } from '../managed-records.ts'

@Middleware('can:admin.access')
export default class TrashController extends BaseController {
  @Get('/admin/trash/{name}', { name: 'admin.trash' })
  show({ name }: { name: string }): Reply {
    if (!resources().get(name)?.trash) throw new HttpError(404)
    const { resource } = managedRecords(name)
    return view('admin::trash.index', { resource, menuPath: resource.path })
  }
}
