import { __, BaseController, Get, Middleware, type Reply, request, view } from 'flute-cms'

@Middleware('can:admin.access,widgets.place')
export default class EditorController extends BaseController {
  @Get('/admin/editor', { name: 'editor' })
  async show(): Promise<Reply> {
    const path = `/${request()
      .get('page', '')
      .replace(/[?#].*/s, '')
      .split(/[/\\]/)
      .filter(Boolean)
      .join('/')}`
    if (path.length > 400 || /^\/admin(\/|$)|\/\.\.?(\/|$)|:\//.test(path))
      throw this.error(__('editor.bad_page'), 400)
    return view('editor::pages.editor', { path })
  }
}
