import { Components } from '../../components/components.ts'
import { Routes } from '../../http/routing/routes.ts'
import type { Container } from '../../kernel/container.ts'
import type { FluteError } from '../../kernel/errors.ts'
import { stampOf } from '../../kernel/files.ts'
import type { SourceText } from '../../kernel/text-file.ts'
import { faultAt } from '../../views/scanner/tokens.ts'
import { Views } from '../../views/views.ts'
import { doubtfulCalls } from './component-calls.ts'
import { ExpressionReview } from './doubtful-expressions.ts'
import type { Finding, Supply, Surroundings } from './finding.ts'
import { foreignTags, unknownDirectives } from './foreign-syntax.ts'
import { Outline } from './outline.ts'

export function surroundingsOf(container: Container): Surroundings {
  const views = container.get(Views)
  const outlines = new Map<string, { stamp: string; outline: Outline }>()
  return {
    views,
    components: container.get(Components),
    routes: container.get(Routes),
    outlineOf(file) {
      const stamp = stampOf(file)
      if (outlines.get(file)?.stamp !== stamp) {
        const { source } = views.templates.inspectFile(file)
        outlines.set(file, { stamp, outline: new Outline(source, views.language) })
      }
      return outlines.get(file)!.outline
    },
  }
}

/** All that a template's text gives away. `flute check` and a render in development both ask this. */
export function review(outline: Outline, site: Surroundings, supply: Supply): Finding[] {
  return [
    ...foreignTags(outline),
    ...unknownDirectives(outline, site.views.language, supply),
    ...outline.expressions.flatMap(
      (each) => new ExpressionReview(each, outline, site, supply).findings,
    ),
    ...doubtfulCalls(outline, site),
  ]
}

export function warningOf(
  source: SourceText,
  { code, offset, message, hint, token }: Finding,
): FluteError {
  return faultAt(source, offset, message, { hint, token }, code)
}
