import {
  BaseController,
  Get,
  Middleware,
  type Reply,
  request,
  Route,
  siteSearch,
  view,
} from 'flute-cms'

const LONGEST_QUERY = 200

@Route('/search', { name: 'search.', cache: true })
@Middleware('web')
export default class SearchController extends BaseController {
  @Get('/', { name: 'index' })
  async index(): Promise<Reply> {
    const query = request()
      .get('q', '')
      .replace(/\p{Cc}/gu, ' ')
      .trim()
      .slice(0, LONGEST_QUERY)
    const results = await siteSearch().find(query, { page: request().get('page') })
    return view('search::pages.index', { query, results })
  }
}
