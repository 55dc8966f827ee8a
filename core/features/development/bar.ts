import { Assets } from '../../assets/assets.ts'
import { HttpError } from '../../http/http-error.ts'
import { addToPage } from '../../http/replies.ts'
import type { RouteDeclaration } from '../../http/routing/route.ts'
import type { RequestStep } from '../../http/steps/request-steps.ts'
import { __ } from '../../i18n/translator.ts'
import { currentScope, inject } from '../../kernel/container.ts'
import { packageFile } from '../../kernel/paths.ts'
import { url } from '../../kernel/site-url.ts'
import { attributesToHtml } from '../../views/attributes.ts'
import type { PageReport } from './browser/report.ts'
import { inspect } from './inspector/inspect.ts'
import { RenderedPages, Tracer } from './tracer.ts'

const REPORTS = '/_flute/pages'

/** Adds the bar's script to a page that views have made. The report is worked out only when a tool is opened. */
export const BAR_STEP: RequestStep = {
  name: 'development bar',
  skippable: {},
  async run({ scope, context }, next) {
    const rendered: string[] = []
    scope.value(RenderedPages, rendered)
    await next()
    if (context.type !== 'text/html' || typeof context.body !== 'string') return
    const id = scope.get(Tracer).idOf(context.body, rendered)
    if (!id) return
    const served = async (name: string): Promise<string> =>
      (await scope.get(Assets).serve(packageFile(`core/features/development/browser/${name}`))).url
    const attributes = attributesToHtml({
      type: 'module',
      src: await served('development-bar.ts'),
      'data-flute-report': url(`${REPORTS}/${id}`),
      'data-style': await served('development-bar.css'),
      'data-label': __('flute-development.inspect'),
      'data-gone': __('flute-development.gone'),
    })
    addToPage(context, `<script ${attributes}></script>\n`)
  },
}

/** All that the bar's tools show of one page, with a member for each tool. */
export const REPORT_ROUTE: RouteDeclaration = {
  methods: ['GET'],
  path: `${REPORTS}/{id}`,
  action: 'development bar',
  handler({ id }: { id: string }): PageReport {
    const page = inject(Tracer).pages.get(id)
    if (!page) throw new HttpError(404)
    return { inspector: inspect(page, currentScope()) }
  },
}
