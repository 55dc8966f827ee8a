import qs from 'qs'
import type { Application } from '../app/application.ts'
import { rep } from '../database/repositories.ts'
import { Auth } from '../features/auth/auth.ts'
import { Role, type User } from '../features/auth/entities.ts'
import { users } from '../features/auth/users.ts'
import { SessionStore } from '../features/sessions/session-store.ts'
import { FLASH, type Message, TONES } from '../http/feedback.ts'
import { requestFor } from '../http/made-up-request.ts'
import { randomToken, type Session } from '../http/session.ts'
import { FluteError } from '../kernel/errors.ts'
import type { TestLiveResponse, TestRequest, TestResponse } from './exchange.ts'
import { type FormHost, TestForm } from './test-form.ts'
import { TestLive } from './test-live.ts'

/** Whom a test visitor signs in as. */
export interface TestUser {
  email?: string
  /** Keys of roles that exist, such as `admin`. */
  roles?: string[]
  /** Given through a role made for this user. */
  permissions?: string[]
}

const MOST_REDIRECTS = 20

function waitingMessages({ data: { flash = {} } }: Session): string[] {
  const toasts = (flash[FLASH.toasts] ?? []) as Message[]
  return [
    ...TONES.flatMap((tone) => flash[tone] ?? []).map(String),
    ...toasts.map(({ message }) => message),
  ]
}

function withFiles(form: TestRequest['form']): TestRequest['form'] {
  if (
    !form ||
    form instanceof FormData ||
    !Object.values(form).some((value) => value instanceof Blob)
  )
    return form
  const parts = new FormData()
  for (const [name, value] of Object.entries(form)) {
    const pairs =
      value instanceof Blob
        ? [[name, value] as const]
        : new URLSearchParams(qs.stringify({ [name]: value }))
    for (const [key, each] of pairs) parts.append(key, each)
  }
  return parts
}

/** Someone with a browser: real HTTP requests, and a jar of cookies. */
export class TestVisitor {
  readonly cookies = new Map<string, string>()
  readonly #app: Application

  /** @internal */
  constructor(app: Application) {
    this.#app = app
  }

  get(path: string, options?: TestRequest): Promise<TestResponse> {
    return this.request('GET', path, options)
  }

  post(path: string, options?: TestRequest): Promise<TestResponse> {
    return this.request('POST', path, options)
  }

  /** @param path As a browser asks for it, with the prefix of `APP_URL`, or a whole address of the site. */
  async request(method: string, path: string, options: TestRequest = {}): Promise<TestResponse> {
    const { json, token, csrf = !token, follow } = options
    const form = withFiles(options.form)
    const headers = new Headers(options.headers)
    const ensure = (name: string, value: string): void =>
      void (headers.has(name) || headers.set(name, value))
    if (token) ensure('authorization', `Bearer ${token}`)
    if (csrf && !['GET', 'HEAD', 'OPTIONS'].includes(method)) {
      ensure('x-csrf-token', await this.#inSession((session) => session.token))
    }
    if (this.cookies.size > 0) ensure('cookie', this.#cookieHeader)
    let body: BodyInit | undefined = form instanceof FormData ? form : options.body
    if (json !== undefined) {
      body = JSON.stringify(json)
      ensure('content-type', 'application/json')
    } else if (form && !body) {
      body = qs.stringify(form, { arrayFormat: 'indices' })
      ensure('content-type', 'application/x-www-form-urlencoded')
    }

    const answer = await fetch(this.#app.foundation.url.localOrigin + this.#pathOf(path), {
      method,
      headers,
      body,
      redirect: 'manual',
    })
    this.#keep(answer.headers.getSetCookie())
    const text = await answer.text()
    const location = answer.headers.get('location') ?? undefined
    if (follow && location?.startsWith('/'))
      return this.get(location, { follow, token, headers: options.headers })
    const isJson = text !== '' && answer.headers.get('content-type')?.includes('json')
    return {
      status: answer.status,
      headers: answer.headers,
      text,
      json: isJson ? JSON.parse(text) : undefined,
      location,
    }
  }

  /** Opens a page, and gives the first live component there, or the first that has `name`. */
  async live(path: string, name?: string): Promise<TestLive> {
    const live = new TestLive(this.post.bind(this), (await this.get(path)).text, name)
    live.query = path.split('?')[1] ?? ''
    return live
  }

  /**
   * Opens a page, and gives a form on it: the only one that has fields, or the one that has `which`
   * as the words of a button, as its id, or as the name of its live component.
   * @example
   * const form = await site.form('/login')
   * await form.fill({ Email: 'ann@example.com', Password: 'long enough' })
   * expect((await form.submit('Sign in')).redirect).toBe('/admin')
   */
  async form(path: string, which?: string): Promise<TestForm> {
    const opened = await this.#navigate('GET', path)
    const host: FormHost = {
      page: { address: opened.redirect ?? this.#pathOf(path), html: opened.html },
      live: (id) => {
        const live = new TestLive(this.post.bind(this), host.page.html, id)
        live.query = host.page.address.split('?')[1] ?? ''
        return live
      },
      navigate: async (method, address, options) => {
        const referer = this.#app.foundation.url.localOrigin + host.page.address
        const headers = { ...options.headers, referer }
        const response = await this.#navigate(method, address, { ...options, headers })
        host.page = { address: response.redirect ?? address, html: response.html }
        return response
      },
    }
    return new TestForm(host, which)
  }

  /** Makes a user, unless one has that email, and signs in as that user. */
  signIn({
    email = `${randomToken()}@example.com`,
    roles = [],
    permissions,
  }: TestUser = {}): Promise<User> {
    return this.#inSession(async (session) => {
      const key = randomToken()
      if (permissions) await rep(Role).insert({ key, name: 'Test role', permissions })
      const given = { email, password: randomToken(), roles: permissions ? [...roles, key] : roles }
      const user = (await users().find(email)) ?? (await users().create(given))
      await new Auth(session).admit(user)
      return user
    })
  }

  /** A request with no token of its own, and the redirects within the site that follow it. */
  async #navigate(method: string, path: string, options?: TestRequest): Promise<TestLiveResponse> {
    let response = await this.request(method, path, { ...options, csrf: false })
    const messages = response.location ? await this.#inSession(waitingMessages) : []
    let redirect = response.location
    for (let hops = 0; response.location?.startsWith('/') && hops < MOST_REDIRECTS; hops++) {
      response = await this.get(response.location)
      redirect = response.location ?? redirect
    }
    return { status: response.status, html: response.text, redirect, messages, events: [] }
  }

  /** Links in mail are whole addresses. */
  #pathOf(address: string): string {
    if (!URL.canParse(address)) return address
    const { origin, pathname, search } = new URL(address)
    const site = this.#app.foundation.url
    if ([site.origin, site.localOrigin].some((own) => new URL(own).origin === origin))
      return pathname + search
    throw new FluteError('E_TEST', `${origin} is not the test site, which is at ${site.origin}.`)
  }

  get #cookieHeader(): string {
    return [...this.cookies].map((pair) => pair.join('=')).join('; ')
  }

  #keep(lines: string[]): void {
    for (const line of lines) {
      const [, name = '', value] = /^([^=]+)=([^;]*)/.exec(line) ?? []
      if (value) this.cookies.set(name, value)
      else this.cookies.delete(name)
    }
  }

  #inSession<T>(work: (session: Session) => T | Promise<T>): Promise<T> {
    return this.#app.run(async (scope) => {
      const { context } = requestFor('/', { cookie: this.#cookieHeader })
      const { session, save } = await scope.get(SessionStore).open(context)
      const result = await work(session)
      await save()
      this.#keep([context.res.getHeader('set-cookie') ?? []].flat().map(String))
      return result
    })
  }
}
