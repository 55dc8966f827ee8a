import { FluteError } from '../../kernel/errors.ts'
import { shortPath } from '../../kernel/problem.ts'
import { callNaming, type Directive, type DirectiveBody } from '../directive.ts'
import type { Rendering } from '../fragment.ts'
import type { Frame } from '../frame.ts'
import { Html, type Markup } from '../markup.ts'
import { extendState } from '../state.ts'
import { condition } from './conditions.ts'

/** The template that defines a section first, the child, wins; its `@parent` takes the next one's. */
export function defineSection(
  { rendering, sections, borrowed }: Frame,
  name: string,
  html: string,
): void {
  const child = borrowed?.delete(name) ? undefined : sections.get(name)
  sections.set(name, child === undefined ? html : rendering.views.markers.fillParent(child, html))
}

/** A page for PHP Flute pushes its content. */
const isPushedTo = ({ pushes }: Rendering, section: string): boolean =>
  section === 'content' && pushes.some(({ stack }) => stack === 'content')

export function yieldSection({ rendering, sections }: Frame, name: string): Markup | undefined {
  const section = sections.get(name)
  const html = isPushedTo(rendering, name)
    ? (section ?? '') + rendering.views.markers.pushedContent
    : section
  if (html === undefined) return void sections.wanted.push(name)
  sections.printed.add(name)
  return new Html(rendering.views.markers.fillParent(html, ''))
}

function hasSection(this: Frame, name: string): boolean {
  return Boolean(this.sections.get(name)?.trim()) || isPushedTo(this.rendering, name)
}

export function layoutCycle(files: string[], name: string): FluteError {
  return new FluteError(
    'E_LAYOUT_CYCLE',
    `Layouts extend each other: ${files.map(shortPath).join(' -> ')}.`,
    {
      hint: `To build on the view that a file overrides, write @extends('parent::${name.replace(/.*::/, '')}').`,
    },
  )
}

const extend: Directive = {
  name: 'extends',
  arguments: [1, 2],
  silent: true,
  compile(tag, code) {
    code.mention('layout', tag.args[0])
    code.compilation.facts.extends = true
    code.write(`$layout = [${code.arguments(tag).join(', ')}];`)
    code.compilation.closing = (end) =>
      end.write(
        `if ($layout) $out = $out.trim() + await ${end.run(tag, [end.locals(), '...$layout'])};`,
      )
  },
  run(this: Frame, locals: object, name: string, data?: object) {
    const layout = this.rendering.views.require(name, this.template)
    const heirs = [...(this.heirs ?? []), this.template!]
    if (heirs.includes(layout)) {
      throw layoutCycle(
        [...heirs.slice(heirs.indexOf(layout)), layout].map(({ source }) => source.file),
        name,
      )
    }
    const frame = this.enter(layout, extendState(this.state, locals, data))
    frame.heirs = heirs
    return frame.render()
  },
}

const section: Directive = {
  name: 'section',
  arguments: [1, 2],
  block: (count) => count === 1,
  ends: ['stop', 'show', 'append', 'overwrite'],
  silent: true,
  compile(tag, code) {
    const [name, value] = code.arguments(tag)
    const body = value ? `($$) => $$.escape(${value})` : code.body(tag.children)
    code.print(code.run(tag, [name!, body, JSON.stringify(tag.end ?? '')]))
  },
  async run(this: Frame, name: string, body: DirectiveBody, end: string) {
    const html = await this.passage(body)
    const { sections } = this
    if (end === 'overwrite') sections.set(name, html)
    else if (end === 'append') sections.set(name, (sections.get(name) ?? '') + html)
    else defineSection(this, name, html)
    return end === 'show' ? yieldSection(this, name) : undefined
  },
}

export const SECTION_DIRECTIVES: Directive[] = [
  extend,
  section,
  {
    name: 'yield',
    arguments: [1, 2],
    compile: callNaming('section'),
    run(this: Frame, name: string, fallback: unknown) {
      return yieldSection(this, name) ?? fallback
    },
  },
  {
    name: 'parent',
    arguments: [0, 0],
    silent: true,
    run(this: Frame) {
      return this.rendering.views.markers.parent
    },
  },
  {
    name: 'fragment',
    late: true,
    arguments: [1, 1],
    block: true,
    compile: (tag, code) => code.children(tag.children),
  },
  condition('hasSection', hasSection as Directive['run'] & {}, [1, 1]),
  condition(
    'sectionMissing',
    function (name: string) {
      return !hasSection.call(this as Frame, name)
    },
    [1, 1],
  ),
]
