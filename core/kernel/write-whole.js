// Plain JavaScript, because the build script and the TypeScript hooks use it before TypeScript can load.
import { randomUUID } from 'node:crypto'
import { existsSync, linkSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import path from 'node:path'

/** A hidden file beside its target, which takes the target's name once it is whole. */
class Draft {
  /** @param {string} target */
  constructor(target) {
    this.target = target
    this.path = path.join(path.dirname(target), `.${randomUUID()}`)
    mkdirSync(path.dirname(target), { recursive: true })
  }

  publish() {
    renameSync(this.path, this.target)
  }

  /** A link fails when its name is taken, so of two processes that write at once, the first wins. */
  publishIfAbsent() {
    try {
      linkSync(this.path, this.target)
    } catch (error) {
      if (!existsSync(this.target)) throw error
    }
  }

  discard() {
    rmSync(this.path, { force: true })
  }
}

/**
 * Writes a file so that no reader, in any process, sees half of it.
 * @param {string} file
 * @param {string | Uint8Array} content
 * @param {{ mode?: number, replace?: boolean }} [options] With `replace` false, a file that exists stays.
 */
export function writeWhole(file, content, { mode, replace = true } = {}) {
  const draft = new Draft(file)
  try {
    writeFileSync(draft.path, content, { mode })
    if (replace) draft.publish()
    else draft.publishIfAbsent()
  } finally {
    draft.discard()
  }
}

/**
 * The same, for content that takes time to write.
 * @param {string} file
 * @param {(draft: string) => Promise<void>} write Writes to the path that it is given.
 */
export async function writeWholeWith(file, write) {
  const draft = new Draft(file)
  try {
    await write(draft.path)
    draft.publish()
  } finally {
    draft.discard()
  }
}
