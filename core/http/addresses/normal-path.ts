/** `/about` for `about`, `/about/` and `/about?x=1`. */
export function normalPath(path: string): string {
  const bare = path.trim().replace(/[?#].*/s, '')
  let decoded = bare
  try {
    decoded = decodeURI(bare)
  } catch {
    // A lone percent sign is then part of the path.
  }
  return `/${decoded.split('/').filter(Boolean).join('/')}`
}
