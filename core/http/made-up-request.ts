import { IncomingMessage, ServerResponse } from 'node:http'
import { Socket } from 'node:net'
import Koa from 'koa'
import { Request } from './request.ts'

/** A GET that no browser sent. */
export function requestFor(url: string, headers: Record<string, string> = {}): Request {
  const incoming = Object.assign(new IncomingMessage(new Socket()), { method: 'GET', url, headers })
  return new Request(new Koa().createContext(incoming, new ServerResponse(incoming)))
}
