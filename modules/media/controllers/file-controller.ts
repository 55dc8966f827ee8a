import { BaseController, Get, type Reply, request, response, uploads } from 'flute-cms'
import { FILE_NAME } from '../image-files.ts'

/** Nothing in a file may run or load anything, even when it is opened on its own. */
const POLICY = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:"

export default class FileController extends BaseController {
  @Get('/media/{file}', { name: 'media.file', where: { file: FILE_NAME } })
  async show({ file }: { file: string }): Promise<Reply> {
    const content = await uploads().get(`media/${file}`)
    if (!content) return this.error('', 404)
    request().context.remove('Vary')
    return response(content)
      .header('Content-Type', file.endsWith('.svg') ? 'image/svg+xml' : 'image/webp')
      .header('Content-Security-Policy', POLICY)
      .header('Cache-Control', 'public, max-age=31536000, immutable')
  }
}
