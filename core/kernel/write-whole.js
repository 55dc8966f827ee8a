// Plain JavaScript, because the build script and the TypeScript hooks use it before TypeScript can load.
import { hash, randomUUID } from 'node:crypto'
import {
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { hostname } from 'node:os'
import path from 'node:path'

const DRAFT_NAME = /^\.flute-draft-(?<machine>[\da-f]{8})-(?<pid>\d+)-[\da-f-]{36}$/
const HOUR = 60 * 60 * 1000

/** @type {string | undefined} */
let machine

/** Tells apart the places in which a process id has its meaning: hosts, and containers on one host. */
function thisMachine() {
  const namespace = '/proc/self/ns/pid'
  return (machine ??= hash(
    'sha256',
    hostname() + (existsSync(namespace) ? readlinkSync(namespace) : ''),
  ).slice(0, 8))
}

/** @param {number} pid */
function isRunning(pid) {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return /** @type {NodeJS.ErrnoException} */ (error).code !== 'ESRCH'
  }
}

/**
 * Whether this is a draft whose writer has died. Of another machine's, only long silence tells.
 * @param {string} file
 */
function isAbandoned(file) {
  const writer = DRAFT_NAME.exec(path.basename(file))?.groups
  if (!writer) return false
  if (writer.machine === thisMachine() && !isRunning(Number(writer.pid))) return true
  return Date.now() - statSync(file).mtimeMs > HOUR
}

/** @type {Map<string, number>} */
const sweptAt = new Map()

/**
 * Removes what killed processes have left in a folder. It may be large, so this is done once an hour.
 * @param {string} folder
 */
function sweep(folder) {
  if (Date.now() - (sweptAt.get(folder) ?? 0) < HOUR) return
  sweptAt.set(folder, Date.now())
  /** @param {() => void} step */
  const attempt = (step) => {
    try {
      step()
    } catch {
      // It is gone already, or is another user's. Neither is a reason to fail a write.
    }
  }
  attempt(() => {
    for (const name of readdirSync(folder).filter((each) => DRAFT_NAME.test(each))) {
      const file = path.join(folder, name)
      attempt(() => isAbandoned(file) && rmSync(file))
    }
  })
}

/**
 * The drafts that are being written, once there has been one that takes time.
 * @type {Set<Draft> | undefined}
 */
let unfinished

/** The listeners stay, because a signal that arrives as its listener is removed is lost. */
function discardedOnExit() {
  /** @type {Set<Draft>} */
  const drafts = new Set()
  const discardAll = () => drafts.forEach((draft) => draft.discard())
  process.on('exit', discardAll)
  for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM'])) {
    process.prependOnceListener(signal, () => {
      // A server has a listener of its own, and finishes its requests first.
      if (process.listenerCount(signal) > 0) return
      discardAll()
      process.kill(process.pid, signal)
    })
  }
  return drafts
}

/** A hidden file beside its target, which takes the target's name once it is whole. */
class Draft {
  /** @param {string} target */
  constructor(target) {
    this.target = target
    const folder = path.dirname(target)
    this.path = path.join(folder, `.flute-draft-${thisMachine()}-${process.pid}-${randomUUID()}`)
    mkdirSync(folder, { recursive: true })
    sweep(folder)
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
  unfinished ??= discardedOnExit()
  unfinished.add(draft)
  try {
    await write(draft.path)
    draft.publish()
  } finally {
    unfinished.delete(draft)
    draft.discard()
  }
}
