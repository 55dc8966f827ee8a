import type { Context } from 'koa'

/** The requests whose page is not shown, because something else stands in for it. */
export const withheldPages = new WeakSet<Context>()
