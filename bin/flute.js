#!/usr/bin/env node
// Loaded before the hooks, through which every file of theirs would otherwise make a round trip.
import '@mikro-orm/libsql'
import 'edge.js'
import 'htmlparser2'
import 'koa'
import 'zod'
import './register.js'

const { main } = await import('../cli/main.ts')
await main(process.argv)
