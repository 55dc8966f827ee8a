import { FluteError, type Place } from '../errors.ts'
import { readText, SourceText } from '../text-file.ts'

const RETURNED_TAG =
  /(?<=(?:\breturn|\brender\b.*=>|\bexport default .*=>)\s*\(?\s*)['"`]\s*<[a-z][^>]*>/i
const WHOLE_TAG = /<\/[a-z][\w-]*>|^\s*<[a-z][^<>]*>/i

export const looksLikeHtml = (value: unknown): value is string =>
  typeof value === 'string' && WHOLE_TAG.test(value)

/** Where a file returns HTML as a string. One that makes markup of strings may have a function that does so rightly. */
export function placeOfHtmlString(file: string): Place | undefined {
  const text = readText(file)
  const found = /\b(raw|renderString)\(/.test(text) ? null : RETURNED_TAG.exec(text)
  return found ? new SourceText(file, text).placeAt(found.index) : undefined
}

export function htmlString(subject: string, place: Place | undefined): FluteError {
  return new FluteError(
    'W_HTML_AS_TEXT',
    `${subject} returns HTML as a string, which is printed as text.`,
    {
      hint: 'Return JSX, view(name, data) or renderString(template, data), which escape their values. raw(html) does not.',
      place,
    },
  )
}
