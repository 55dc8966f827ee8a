import { BaseController, Get, Middleware, type Reply, view } from 'flute-cms'

@Middleware('can:admin.access,queue.manage')
export default class JobController extends BaseController {
  @Get('/admin/jobs', { name: 'admin.queue' })
  index(): Reply {
    return view('admin::pages.jobs')
  }
}
