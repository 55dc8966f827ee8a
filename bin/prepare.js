// npm runs this for a checkout, for a git URL, and for an installed copy that a site links to.
import { existsSync } from 'node:fs'

// An installed copy has no scripts/, and is built already.
const script = new URL('../scripts/declarations.js', import.meta.url)
if (existsSync(script)) await import(script.href)
