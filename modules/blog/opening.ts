import { decodeHTML } from 'entities/decode'
import { markdown } from 'flute-cms'

const LENGTH = 180

/** The first words of an article's paragraphs, as plain text. */
export function openingOf(body: string): string {
  const paragraphs = String(markdown(body.slice(0, 5000))).match(/<p>.*?<\/p>/gs) ?? []
  const text = [
    ...decodeHTML(paragraphs.join(' ').replace(/<[^>]*>/g, ''))
      .replace(/\s+/g, ' ')
      .trim(),
  ]
  return text.length <= LENGTH
    ? text.join('')
    : `${text
        .slice(0, LENGTH)
        .join('')
        .replace(/\s\S{0,30}$/, '')}…`
}
