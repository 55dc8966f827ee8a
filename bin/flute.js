#!/usr/bin/env node
import './register.js'

const { main } = await import('../cli/main.ts')
await main(process.argv)
