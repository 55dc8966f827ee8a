import { Cache } from '../../cache/cache.ts'
import { Changes } from '../../cache/changes.ts'
import { EntityManager } from '../../database/orm.ts'
import { Translator } from '../../i18n/translator.ts'
import { type Container, currentScope, inject, Token } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { url } from '../../kernel/site-url.ts'
import { Deadline } from '../../kernel/time-limit.ts'
import { Deferred, type Markup } from '../../views/markup.ts'
import { oneLine } from './addresses.ts'
import { textOf, withAbsoluteLinks } from './message-text.ts'

/** The container of the build, which holds nothing of any request. */
export const BuildContainer = new Token<Container>('BuildContainer')

const LONGEST_SUBJECT = 500
const MOST_CHARACTERS = 2_000_000

export interface Wording {
  /** Text, or a function that is called in the recipient's language. */
  subject: string | (() => string | Promise<string>)
  /** A view or any other markup. A string is sent as plain text. */
  body: Markup | string
}

export interface Rendered {
  subject: string
  text: string
  /** Empty for a message in plain text. */
  html: string
}

/** Renders as for a guest who speaks `locale`. All that it shares with the sender is the transaction. */
export function renderMessage({ subject, body }: Wording, locale: string): Promise<Rendered> {
  const sender = currentScope()
  return inject(BuildContainer).scope(async (scope) => {
    scope
      .value(EntityManager, sender.get(EntityManager))
      .value(Deadline, new Deadline(sender.find(Deadline)))
      .value(Cache, new Cache(scope.get(Changes), 1, false))
    scope.get(Translator).locale = locale

    const line = typeof subject === 'function' ? await subject() : subject
    if (typeof line !== 'string' || !oneLine(line))
      throw new FluteError('E_MAIL', 'A message needs a subject, as text.')
    const content = typeof body === 'string' ? body : await withItsContent(body).toHtml()
    if (content.length > MOST_CHARACTERS)
      throw new FluteError('E_MAIL', 'The body of a message may have two million characters.')
    const html =
      typeof body === 'string' ? '' : withAbsoluteLinks(content, url('/', { absolute: true }))
    const text = html ? textOf(html) : content
    return { subject: oneLine(line.slice(0, LONGEST_SUBJECT)), html, text }
  })
}

/** A theme may have a `mail.layout` of its own making, which knows nothing of the section `content`. */
const withItsContent = (body: Markup): Markup =>
  new Deferred(async (frame) => {
    const html = await frame.escape(body)
    const { sections, stacksContent } = frame.rendering
    const isPrinted = stacksContent || sections.printed.has('content')
    return (!isPrinted && sections.get('content')) || html
  })
