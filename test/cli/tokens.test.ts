import { expect, test } from 'vitest'
import { siteFolder } from '../support/cli.ts'
import { moduleFiles, routes } from '../support/sites.ts'

test("a command's token works on a running server until a command revokes it", async () => {
  const api = `router.get('/api/log', () => activity().list().then(({ items }) => items)).middleware('api', 'can:admin.activity')`
  const site = siteFolder(moduleFiles('demo', { 'routes.ts': routes(api) })).withAssets()
  const owner = ['--email', 'ada@example.com']
  await site.flute('user:create', ...owner, '--password', 'long enough', '--role', 'admin')
  await site.flute('module:install', 'demo')
  await site.flute('theme:activate', 'standard')
  const server = await site.serve()
  const output = await site.flute('token:create', ...owner, '--name', 'CI')
  const headers = { authorization: `Bearer ${output.trimEnd().split('\n').at(-1)}` }
  const ask = () => fetch(new URL('/api/log', server.url), { headers })

  const logged = (await (await ask()).json()).map(({ via, kind }) => `${via} ${kind}`)
  const kinds = ['tokens', 'theme', 'modules', 'modules', 'users']
  expect(logged).toEqual(kinds.map((kind) => `command ${kind}`))

  const [{ id, permissions }] = await site.json('token:list', ...owner)
  expect(permissions).toEqual(['*'])
  await site.flute('token:revoke', String(id), ...owner)
  expect((await ask()).status).toBe(401)
  expect((await site.attempt('token:revoke', 'x', ...owner)).output).toContain(
    'no token with the id x',
  )
  const wrong = await site.attempt('token:create', ...owner, '--name', 'CI', '--days', 'soon')
  expect([wrong.status, wrong.output]).toEqual([1, expect.stringContaining('Days')])
})
