import { DomUtils, parseDocument } from 'htmlparser2'
import type { LiveAnswer, LiveMessage } from '../features/live/message.ts'
import { FluteError } from '../kernel/errors.ts'
import type { PostAs, TestLiveResponse } from './exchange.ts'
import type { Entry } from './form-entries.ts'
import { TestForm } from './test-form.ts'

/** A live component on a page that a test has fetched. It talks to the site as a browser would. */
export class TestLive {
  /** The component as it was last rendered. */
  html: string
  /** The component's part of the query string. */
  query = ''
  /** @internal Whether the last update was refused for its input. */
  invalid = false
  readonly #post: PostAs
  readonly #address: string
  readonly #id: string
  #state: string

  /** @internal */
  constructor(post: PostAs, page: string, name?: string) {
    const root = liveRoots(page).find(
      ({ attributes }) =>
        !name ||
        `::${attributes['yoyo:name']}`.endsWith(`::${name}`) ||
        attributes['yoyo:id'] === name,
    )
    if (!root)
      throw new FluteError(
        'E_COMPONENT_MISSING',
        `The page has no live component${name ? ` "${name}"` : ''}.`,
      )
    this.#post = post
    this.#address = JSON.parse(/id="yoyo-settings">([^<]*)/.exec(page)![1]!).address
    this.#id = root.attributes['yoyo:id']!
    this.#state = root.attributes['yoyo:state']!
    this.html = root.html
  }

  /** A live form in the component as it was last rendered, by a button's words or its id. */
  form(which?: string): TestForm {
    const notLive = (): never => {
      throw new FluteError('E_TEST_FORM', 'This form is not sent by the component.', {
        hint: 'Open it with form(path) of the visitor.',
      })
    }
    const live = (id: string): TestLive => (id === this.#id ? this : notLive())
    return new TestForm({ page: { address: '/', html: this.html }, live, navigate: notLive }, which)
  }

  /** Edits fields, by their paths. A `File` is sent as an upload. */
  set(values: Record<string, unknown>): Promise<TestLiveResponse> {
    return this.send({ writes: values })
  }

  call(action: string, ...args: unknown[]): Promise<TestLiveResponse> {
    return this.send({ call: `${action}(${JSON.stringify(args).slice(1, -1)})` })
  }

  /** Gives the component an event, as another one's `emit` would. */
  receive(name: string, ...args: unknown[]): Promise<TestLiveResponse> {
    return this.send({ event: { name, args } })
  }

  /** Sends `writes` and a `call` such as `save(1)` together, as a form does. */
  send(
    message: Partial<LiveMessage> = {},
    headers: Record<string, string> = {},
  ): Promise<TestLiveResponse> {
    return this.sendWith([], message, headers)
  }

  /** @internal With the fields of a form that are bound to no prop. */
  async sendWith(
    fields: Entry[],
    message: Partial<LiveMessage>,
    headers: Record<string, string> = {},
  ): Promise<TestLiveResponse> {
    const form = new FormData()
    for (const [name, value] of fields) form.append(name.replace(/^[^[]*/, 'fields[$&]'), value)
    const writes = Object.entries(message.writes ?? {}).filter(([path, value]) => {
      const files = [value].flat().filter((each) => each instanceof File)
      for (const file of files) form.append(`files[${path}]`, file)
      return files.length === 0
    })
    form.set(
      'message',
      JSON.stringify({
        id: this.#id,
        state: this.#state,
        query: this.query,
        ...message,
        writes: Object.fromEntries(writes),
      }),
    )
    const response = await this.#post(this.#address, {
      form,
      csrf: false,
      headers: { accept: 'application/json', 'x-yoyo': '1', ...headers },
    })
    const answer = response.status === 200 ? (response.json as LiveAnswer) : {}
    const root = answer.html ? liveRoots(answer.html)[0] : undefined
    this.html = answer.html ?? this.html
    this.invalid = Boolean(answer.invalid)
    this.query = answer.query ?? this.query
    this.#state = root?.attributes['yoyo:state'] ?? answer.state ?? this.#state
    return {
      status: response.status,
      html: this.html,
      redirect: answer.redirect,
      messages:
        response.status === 200
          ? (answer.messages ?? []).map((each) => each.message)
          : [(response.json as { message: string }).message],
      events: answer.effects ?? JSON.parse(root?.attributes['yoyo:effects'] ?? '[]'),
    }
  }
}

function liveRoots(html: string): { attributes: Record<string, string>; html: string }[] {
  const { children } = parseDocument(html, { withStartIndices: true, withEndIndices: true })
  return DomUtils.findAll(({ attribs }) => 'yoyo:state' in attribs, children).map(
    ({ attribs, startIndex, endIndex }) => ({
      attributes: attribs,
      html: html.slice(startIndex!, endIndex! + 1),
    }),
  )
}
