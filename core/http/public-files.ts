import { realpathSync } from 'node:fs'
import path from 'node:path'
import { unescape } from 'node:querystring'
import { send } from '@koa/send'
import type { Context } from 'koa'
import { isFile } from '../kernel/files.ts'
import { isInside } from '../kernel/paths.ts'

const YEAR = 365 * 24 * 60 * 60 * 1000
const HASHED = /^\/assets\/.+-([0-9a-f]{16}|[0-9A-Z]{8})\.\w+$/
const HIDDEN_OR_UPWARD = /[/\\]\.(?!well-known\/)/

/** Sends the file in `public/` that the request names, and says whether there was one. */
export async function sendPublicFile(context: Context, folder: string): Promise<boolean> {
  if (!['GET', 'HEAD'].includes(context.method)) return false
  const name = unescape(context.path)
  if (name.endsWith('/') || HIDDEN_OR_UPWARD.test(name) || !isFile(path.join(folder, name)))
    return false

  if (!isInside(realpathSync(folder), realpathSync(path.join(folder, name)))) return false

  const hashed = HASHED.test(name)
  await send(context, encodeURIComponent(name.slice(1)), {
    root: folder,
    hidden: true,
    immutable: hashed,
    maxage: hashed ? YEAR : 0,
  })
  context.vary('Accept-Encoding')
  if (context.fresh) context.status = 304
  return true
}
