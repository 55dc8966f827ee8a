import type { Labels } from '../lists/labels.ts'

export const folded = (text: string): string =>
  text.normalize().trim().replace(/\s+/g, ' ').toLowerCase()

/** Between the options of a select, or the records of a relation, and the words for them in a file. */
export class Choices {
  readonly #labels = new Map<string, string>()
  readonly #exact = new Map<string, Set<string>>()
  readonly #loose = new Map<string, Set<string>>()

  /** @param labels A value may come again with other labels, by which it is found too. */
  constructor(labels: Labels) {
    const note = (index: Map<string, Set<string>>, label: string, value: string): void =>
      void index.set(label, (index.get(label) ?? new Set<string>()).add(value))
    for (const [value, label] of labels) {
      if (!this.#labels.has(value)) this.#labels.set(value, label)
      note(this.#exact, label.trim(), value)
      note(this.#loose, folded(label), value)
    }
  }

  /** The values that a text may mean: `#7` is the value 7, and otherwise a label comes before a value. */
  find(given: string): string[] {
    const text = given.trim()
    if (text.startsWith('#') && this.#labels.has(text.slice(1))) return [text.slice(1)]
    const named = this.#exact.get(text) ?? this.#loose.get(folded(text))
    if (named) return [...named]
    return this.#labels.has(text) ? [text] : []
  }

  /** The label, unless that would not lead back to this value. */
  spell(value: string): string {
    const label = this.#labels.get(value) ?? ''
    const found = this.find(label)
    const leadsBack = found.length === 1 && found[0] === value
    return leadsBack && label.trim() && !label.includes('|') ? label : `#${value}`
  }

  /** The texts of a cell that has several. Flute writes bars between them, and people commas. */
  split(cell: string): string[] {
    if (this.find(cell).length > 0) return [cell]
    const separator = ['|', '\n', ';'].find((each) => cell.includes(each)) ?? ','
    return cell.split(separator).filter((part) => part.trim())
  }
}
