import type { Context } from 'koa'
import { inject } from '../kernel/container.ts'
import { SiteUrl } from '../kernel/site-url.ts'
import { Addresses } from './addresses/addresses.ts'
import { ErrorBag, FLASH, keepable } from './feedback.ts'
import { Response } from './replies.ts'
import { request } from './request.ts'
import { session } from './session.ts'

/**
 * The path of an address on this site, and undefined for any other. Use it on an address that a
 * visitor supplies, before you redirect there.
 */
export function localPath(address: unknown): string | undefined {
  const site = inject(SiteUrl)
  if (
    typeof address !== 'string' ||
    !/^(\/|https?:)/i.test(address) ||
    !URL.canParse(address, site.origin)
  )
    return undefined
  const { host, pathname, search, hash } = new URL(address, site.origin)
  // Asking the request keeps a page out of the cache, so that comes last.
  const ours = host === new URL(site.origin).host || host === request().context.host
  return ours && site.within(pathname) && !pathname.startsWith('//')
    ? pathname + search + hash
    : undefined
}

/** A reply that sends the visitor elsewhere, and can flash values for the next page. */
export class Redirect extends Response {
  #address: string

  /** @internal */
  constructor(address: string, status: number) {
    super(undefined, status)
    this.#address = address
  }

  /** To the page that the visitor came from, or to `fallback` if that is unknown or another site. */
  back(fallback = '/'): this {
    this.#address =
      request().linkAddress ??
      localPath(request().header('referer')) ??
      session().data.formPage ??
      fallback
    return this
  }

  /** Flashes a value. Under `success`, `info`, `warning` or `error`, the theme shows it. */
  with(key: string, value: unknown): this {
    session().flash(key, value)
    return this
  }

  withErrors(errors: ErrorBag | Record<string, string | string[]>): this {
    return this.with(
      FLASH.errors,
      (errors instanceof ErrorBag ? errors : new ErrorBag(errors)).toJSON(),
    )
  }

  /** Keeps the input for `old()`, without its passwords and files. */
  withInput(input: Record<string, unknown> = request().all()): this {
    const { token: _, ...withoutToken } = input
    return this.with(FLASH.input, keepable(request().linkAddress ? withoutToken : input))
  }

  /** @internal */
  override async send(context: Context): Promise<void> {
    context.redirect(inject(Addresses).withPrefix(this.#address))
    context.body = ''
    await super.send(context)
    // A browser follows a 302 with the same PUT or DELETE, and a 303 with a GET.
    if (context.status === 302 && !['GET', 'HEAD', 'POST'].includes(context.method))
      context.status = 303
  }
}

/**
 * Sends the visitor elsewhere.
 * @example return redirect(route('blog.index')).with('success', __('blog.saved'))
 * @example return redirect().back().withInput()
 */
export function redirect(address = '/', status = 302): Redirect {
  return new Redirect(address, status)
}
