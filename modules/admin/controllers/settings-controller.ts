import {
  __,
  BaseController,
  Delete,
  Get,
  Middleware,
  type Reply,
  route,
  siteSettings,
  view,
} from 'flute-cms'
import { attempt } from '../attempt.ts'

@Middleware('can:admin.access,settings.manage')
export default class SettingsController extends BaseController {
  @Get('/admin/settings', { name: 'admin.settings' })
  show(): Reply {
    return view('admin::pages.settings')
  }

  @Delete('/admin/caches', { name: 'admin.caches' })
  clearCaches(): Promise<Reply> {
    return attempt(
      () => siteSettings().clearCaches(),
      __('admin.settings.cleared'),
      route('admin.settings'),
    )
  }
}
