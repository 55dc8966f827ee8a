import {
  __,
  BaseController,
  Get,
  Middleware,
  Post,
  type Reply,
  request,
  route,
  Route,
  themes,
  type ThemeStatus,
  view,
} from 'flute-cms'
import { attempt } from '../attempt.ts'

/** These are plain forms, so that they work whatever a broken theme has overridden. */
@Route('/admin/themes', { name: 'admin.' })
@Middleware('can:admin.access,themes.manage')
export default class ThemeController extends BaseController {
  @Get('/', { name: 'themes' })
  async index(): Promise<Reply> {
    const inUse = ({ active, chosen }: ThemeStatus): number => Number(active || chosen)
    const all = (await themes().list()).sort((a, b) => inUse(b) - inUse(a))
    const shown = all.map(async (theme) => ({
      ...theme,
      screenshot: await themes().screenshot(theme.key),
    }))
    return view('admin::pages.themes', { all: await Promise.all(shown) })
  }

  @Get('/{key}', { name: 'theme' })
  async show({ key }: { key: string }): Promise<Reply> {
    const theme = await this.#find(key)
    // A theme that fails later than its manifest may well be mended by one of its settings.
    const readable = !theme.problem || theme.parents.length > 0
    return view('admin::pages.theme', {
      theme,
      readable,
      overrides: readable ? await themes().overrides(key) : [],
    })
  }

  @Post('/{key}/activate', { name: 'theme.activate' })
  async activate({ key }: { key: string }): Promise<Reply> {
    const { name } = await this.#find(key)
    return attempt(
      () => themes().activate(key),
      __('admin.themes.activated', { name }),
      route('admin.themes', { 'preview-theme': '' }),
    )
  }

  @Post('/{key}/accept', { name: 'theme.accept' })
  accept({ key }: { key: string }): Promise<Reply> {
    return attempt(
      () => themes().acceptOriginal(key, request().get('view', '')),
      __('admin.themes.accepted'),
      route('admin.theme', { key }),
    )
  }

  async #find(key: string): Promise<ThemeStatus> {
    const found = (await themes().list()).find((theme) => theme.key === key)
    if (!found) throw this.error('', 404)
    return found
  }
}
