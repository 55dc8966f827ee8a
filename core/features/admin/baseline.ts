import { deflateRawSync, inflateRawSync } from 'node:zlib'
import { isLongText, rowsIn } from '../../fields/differences/comparable.ts'
import type { Field } from '../../fields/fields.ts'
import { stepsOf } from '../../kernel/plain-data.ts'
import { lifetimeOf } from '../live/lifetime.ts'
import { STATE_BYTES } from '../live/snapshot.ts'
import { shorten, stampOf, textsIn, type Versions } from './form-inputs.ts'

type Values = Record<string, unknown>

/** The props in which a form keeps its fields. */
export interface FormState {
  values: Values
  loaded: Record<string, string>
  conflicts: Values
}

// No field's name has a dot.
/** A field as it was stored, if the controls spell it otherwise. */
const storedKey = (name: string): string => `${name}.stored`
/** What the controls started from until another's changes were put into them. */
const formerKey = (name: string): string => `${name}.former`
/** A long text, compressed, under the digest that stands for it in stamps. */
const textKey = (name: string, digest: string): string => `${name}.${digest}`
const TEXT_KEY = /\.(#\w+)$/

/** Stands for however the store has spelt what was just saved, until it is next read. */
const UNSEEN = '?'
/** What is left of the state for a form's other props, and for the escapes around its values. */
const SPARE_BYTES = 64 * 1024

function longTextsIn(field: Field, input: unknown): string[] {
  if (field.type !== 'group') return isLongText(field) ? textsIn(input) : []
  return rowsIn(input).flatMap((row) =>
    Object.entries(field.fields).flatMap(([name, inner]) => longTextsIn(inner, row[name])),
  )
}

/**
 * What a form's controls started from, against which this person's changes and another's are told.
 * It lives in the form's sealed state, so it needs no history and no table, and cannot be forged.
 */
export class Baseline {
  readonly #form: FormState
  readonly #kept: FormState['loaded']

  constructor(form: FormState) {
    this.#form = form
    this.#kept = form.loaded
  }

  isChanged(name: string, input = this.#form.values[name]): boolean {
    return stampOf(input) !== this.#kept[name]
  }

  /** The fields that someone else has stored since. */
  changedByOthers(stored: Values): string[] {
    return Object.keys(stored).filter(
      (name) => stampOf(stored[name]) !== this.versionsOf(name, stored[name]).stored,
    )
  }

  versionsOf(name: string, theirs: unknown): Versions {
    const [loaded = '', mine] = [this.#kept[name], this.#form.values[name]]
    const textOf = (digest: string): string | undefined => {
      const packed = this.#kept[textKey(name, digest)]
      return packed && JSON.parse(inflateRawSync(Buffer.from(packed, 'base64')).toString())
    }
    return { loaded, stored: this.#kept[storedKey(name)] ?? loaded, mine, theirs, textOf }
  }

  /** The controls start from this input, which is what is stored. */
  note(name: string, field: Field, input: unknown): void {
    this.#kept[name] = this.#stamp(name, field, input)
    delete this.#kept[storedKey(name)]
  }

  /** The same, when that is another's work. */
  noteTakenIn(name: string, field: Field, input: unknown): void {
    this.#kept[formerKey(name)] = this.#kept[name] ?? ''
    this.note(name, field, input)
  }

  /** @param typed What the controls held, if what was saved has another's changes as well. */
  noteSaved(name: string, field: Field, typed?: unknown): void {
    if (typed === undefined) delete this.#kept[formerKey(name)]
    else this.#kept[formerKey(name)] = this.#stamp(name, field, typed)
  }

  /** How the store has spelt the input. Without that, it is taken from the next `see()`. */
  noteSpelling(name: string, stored?: unknown): void {
    this.#kept[storedKey(name)] = stored === undefined ? UNSEEN : stampOf(stored)
  }

  see(stored: Values): void {
    for (const [name, input] of Object.entries(stored))
      if (this.#kept[storedKey(name)] === UNSEEN) this.noteSpelling(name, input)
  }

  /** For each control that was being typed in when another's changes came, and so never got them. */
  rewind(): void {
    for (const [prop, name = ''] of lifetimeOf(this.#form).behind.splice(0).map(stepsOf)) {
      if (prop !== 'values' || !Object.hasOwn(this.#kept, formerKey(name))) continue
      this.#kept[name] = this.#kept[formerKey(name)]!
      delete this.#kept[formerKey(name)]
      delete this.#kept[storedKey(name)]
    }
  }

  /** Forgets the texts that no stamp needs, and those for which the state has no room: these clash whole. */
  trim(): void {
    const { values, conflicts } = this.#form
    const entries = Object.entries(this.#kept)
    const texts = entries.filter(([key]) => TEXT_KEY.test(key))
    if (texts.length === 0) return
    const stamps = entries.flatMap(([key, stamp]) => (TEXT_KEY.test(key) ? [] : stamp)).join()
    let room = STATE_BYTES - SPARE_BYTES - Buffer.byteLength(escaped([values, conflicts, stamps]))
    for (const [key, packed] of texts) {
      if (stamps.includes(TEXT_KEY.exec(key)![1]!) && packed.length <= room) room -= packed.length
      else delete this.#kept[key]
    }
  }

  #stamp(name: string, field: Field, input: unknown): string {
    for (const text of longTextsIn(field, input).filter((each) => shorten(each) !== each))
      this.#kept[textKey(name, shorten(text))] ??= deflateRawSync(JSON.stringify(text)).toString(
        'base64',
      )
    return stampOf(input)
  }
}

/** About as a snapshot writes it: as JSON within JSON, with no `<`. */
const escaped = (value: unknown): string =>
  JSON.stringify(JSON.stringify(value).replaceAll('<', '\\u003C'))
