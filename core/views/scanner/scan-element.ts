import { kebabCase } from 'change-case'
import { htmlTagNames } from 'html-tag-names'
import type { Cursor } from './cursor.ts'
import type { HtmlPosition } from './html-position.ts'
import { scanAttributes, type ValueScanner } from './scan-attributes.ts'
import { createTag, faultAt, SYNTAX } from './tokens.ts'

const TAG_NAME = /<(\/?)([A-Za-z][\w.:-]*)(?=[\s/>{]|$)/y
const JSX_NAME = /^(?:[A-Z][A-Za-z\d]*::)?[A-Z][A-Za-z\d]*(?:\.[A-Z][A-Za-z\d]*)*$/
const HTML_ELEMENTS = new Set(htmlTagNames)

/** Reads a component's or a slot's tag at a `<`, and says whether there was one. */
export function scanElement(
  cursor: Cursor,
  at: number,
  html: HtmlPosition,
  scanValue: ValueScanner,
): boolean {
  if (html.inCode || cursor.tree.inCode) return false
  const [written, closing, tagName = ''] = cursor.match(TAG_NAME, at) ?? []
  const name = written && componentName(cursor, tagName, html)
  if (!name) return false

  const slot = /^slot(?::(?!:)(.+))?$/.exec(name)
  const after = at + written.length
  if (closing) {
    const rest = cursor.match(/\s*>/y, after)
    if (!rest) {
      const details = { expected: '>', hint: 'A closing tag takes no attributes.' }
      throw faultAt(cursor.file, at, `${written} lacks its ">".`, details)
    }
    cursor.consume(at, after + rest[0].length)
    cursor.tree.close(`</${name}`, `${written}>`, at)
    return true
  }

  const { attributes, end, alone } = scanAttributes(cursor, at, written, scanValue)
  const tag = createTag(cursor.file, slot ? SYNTAX.slot : SYNTAX.component, at)
  tag.element = { name: slot ? (slot[1] ?? '') : name, attributes }
  cursor.consume(at, end)
  const ends = slot ? [`</${name}`, '</slot'] : [`</${name}`]
  if (alone) cursor.tree.add(tag)
  else cursor.tree.open({ tag, opener: `<${tagName}>`, closer: `</${tagName}>`, ends })
  return true
}

function componentName(
  { language }: Cursor,
  tagName: string,
  html: HtmlPosition,
): string | undefined {
  const prefix = ['x-', language.componentPrefix].find((each) => tagName.startsWith(each))
  if (prefix) return tagName.slice(prefix.length)
  if (!html.inMarkup || !JSX_NAME.test(tagName) || !/[a-z]/.test(tagName)) return undefined

  const name = tagName.replace(/[A-Za-z\d]+/g, (part) => kebabCase(part))
  return HTML_ELEMENTS.has(tagName.toLowerCase()) && !language.hasComponent(name) ? undefined : name
}
