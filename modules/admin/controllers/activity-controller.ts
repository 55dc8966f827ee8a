import { BaseController, Get, Middleware, type Reply, view } from 'flute-cms'

@Middleware('can:admin.access,admin.activity')
export default class ActivityController extends BaseController {
  @Get('/admin/activity', { name: 'admin.activity' })
  show(): Reply {
    return view('admin::pages.activity')
  }
}
