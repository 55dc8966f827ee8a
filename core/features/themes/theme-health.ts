import { Assets } from '../../assets/assets.ts'
import { kindOf } from '../../assets/compile-asset.ts'
import type { Container } from '../../kernel/container.ts'
import { layoutCycle } from '../../views/directives/sections.ts'
import { locateError } from '../../views/runtime-errors.ts'
import type { Template } from '../../views/templates.ts'
import { Views } from '../../views/views.ts'

/**
 * Compiles the layout, the views and layouts that it names, and the theme's styles and scripts that
 * these use. Throws the first fault.
 * @param strict Whether an asset counts as broken even though its last good build can still be served.
 */
export async function assertThemeCompiles(container: Container, strict: boolean): Promise<void> {
  const [views, assets] = [container.get(Views), container.get(Assets)]
  const sources = new Set(
    assets.siteWide.filter(({ owner }) => owner.startsWith('theme ')).map(({ locate }) => locate()),
  )
  const seen = new Set<Template>()

  const visit = (template: Template, heirs: Template[]): void => {
    if (seen.has(template)) return
    seen.add(template)
    for (const { kind, name, offset, alternatives } of template.facts.references) {
      // What a module owns may be absent, and the template may well allow for that.
      if (alternatives || /^(?!flute::|parent::)[\w-]+::|^modules\//.test(name)) continue
      try {
        if (kind === 'asset') sources.add(assets.find(name))
        if (kind !== 'layout' && kind !== 'view') continue
        const next = views.require(name, template)
        const line = kind === 'layout' ? [...heirs, template] : []
        if (line.includes(next))
          throw layoutCycle(
            [...line, next].map(({ source }) => source.file),
            name,
          )
        visit(next, line)
      } catch (error) {
        throw locateError(error, template.source, offset, {})
      }
    }
  }
  visit(views.require('layouts.app'), [])

  for (const source of [...sources].filter((file) => kindOf(file) !== 'file')) {
    const { fault } = await assets.serve(source)
    if (fault && strict) throw fault
  }
}
