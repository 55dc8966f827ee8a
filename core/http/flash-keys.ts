import { valueAt } from '../kernel/plain-data.ts'

/** The flash keys that Flute itself uses. */
export const FLASH = { errors: '_errors', input: '_input', toasts: '_toasts' }

/** The tone of a flashed message or toast. For any other value, its key. */
export const toneOf = (key: string, value: unknown): unknown =>
  key === FLASH.toasts ? valueAt(value, 'type') : key

/** Whether a flashed value says why something failed, which a rollback leaves true. */
export const explainsFailure = (key: string, value: unknown): boolean =>
  key === FLASH.errors || key === FLASH.input || toneOf(key, value) === 'error'
