#!/usr/bin/env node
import './check-node.js'
import { existsSync } from 'node:fs'
import { setFlagsFromString } from 'node:v8'
import { useV8Cache } from './v8-cache.js'

/** By then a server has loaded and run what its first pages need. */
const SETTLED = 5000

const keepCompiledCode = useV8Cache()
process.once('exit', keepCompiledCode)
setTimeout(() => {
  process.off('exit', keepCompiledCode)
  keepCompiledCode()
  // On a large machine V8 lets the heap grow to four times what is in use before it collects.
  // This comes last, because under other flags V8 refuses all kept code, Node's own too.
  setFlagsFromString('--heap-growing-percent=20')
}, SETTLED).unref()

// Only a checkout has this script. It brings dist/ up to date with the sources.
const build = new URL('../scripts/build.js', import.meta.url)
if (existsSync(build)) await import(build.href)

const { main } = await import(new URL('../dist/cli.js', import.meta.url).href)
await main(process.argv)
