#!/usr/bin/env node
import './check-node.js'
import { existsSync } from 'node:fs'

// Only a checkout has this script. It brings dist/ up to date with the sources.
const build = new URL('../scripts/build.js', import.meta.url)
if (existsSync(build)) await import(build.href)

// Loaded before the hooks, through which every file would otherwise make a round trip.
const { main } = await import(new URL('../dist/cli.js', import.meta.url).href)
await import('./register.js')
await main(process.argv)
