import { chmodSync, existsSync, mkdtempSync, rmSync, statfsSync } from 'node:fs'
import { tmpdir } from 'node:os'
import path from 'node:path'
import '../../scripts/build.js'

const IN_MEMORY = '/dev/shm'
const ROOM_NEEDED = 4 * 1024 ** 3

function hasRoom(folder) {
  if (!existsSync(folder)) return false
  const { bavail, bsize } = statfsSync(folder)
  return bavail * bsize >= ROOM_NEEDED
}

/** Gives the run one folder for all its temporary files. In memory, no commit waits for a disk. */
export default function setup() {
  const parent = !process.env.TMPDIR && hasRoom(IN_MEMORY) ? IN_MEMORY : tmpdir()
  const folder = mkdtempSync(path.join(parent, 'tests-'))
  // The database servers may run as another user.
  chmodSync(folder, 0o711)
  process.env.TMPDIR = folder
  return () => rmSync(folder, { recursive: true, force: true })
}
