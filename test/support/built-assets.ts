import { existsSync, linkSync, mkdirSync, readdirSync, readFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import path from 'node:path'

/**
 * The builds of Flute's own styles and scripts, which the sites of a run hand on to each other. A site
 * checks such a build against its sources, as it does with its own after a restart.
 */
const SHARED = path.join(tmpdir(), 'built-assets')
const RECORDS = 'storage/assets'
const FILES = 'public/assets'

export const reuseAssets = (root) => linkBuilds(SHARED, root)
export const keepAssets = (root) => linkBuilds(root, SHARED)

function linkBuilds(from, to) {
  const link = (folder, name) =>
    linkOnce(path.join(from, folder, name), path.join(to, folder, name))
  for (const name of recordsIn(from)) {
    const { stamps, files } = JSON.parse(readFileSync(path.join(from, RECORDS, name), 'utf8'))
    if (Object.keys(stamps).some((source) => source.startsWith(from))) continue
    for (const file of files) for (const end of ['', '.br', '.gz']) link(FILES, file + end)
    // The record comes last, so that another worker never finds one without its files.
    link(RECORDS, name)
  }
}

function recordsIn(root) {
  const folder = path.join(root, RECORDS)
  return existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.json')) : []
}

function linkOnce(source, target) {
  if (!existsSync(source)) return
  mkdirSync(path.dirname(target), { recursive: true })
  try {
    linkSync(source, target)
  } catch (error) {
    if (error.code !== 'EEXIST') throw error
  }
}
