import { EntityManager, inject, settings, transaction } from 'flute-cms'
import { describe, expect, test } from 'vitest'
import { proxyTo } from '../../../support/network/database-proxy.ts'
import { emptyDatabase, SERVERS } from '../../../support/databases.ts'
import { preparedSite, RemoteVisitor } from '../../../support/production.ts'
import { failureOf, siteFor, sql } from '../../../support/sites.ts'

describe.each(SERVERS)('on %s', (kind) => {
  test('a server whose database goes silent says so, and catches up when new connections work', async () => {
    const direct = await emptyDatabase(kind)
    const proxy = await proxyTo(direct.DATABASE_URL)
    const server = await (
      await preparedSite({ DATABASE_URL: `${proxy.url}?connect_timeout=2` })
    ).serve()
    const other = await siteFor({ env: direct })
    await new RemoteVisitor(server).signIn()
    expect(await server.text('/')).toContain('Your site is up')

    proxy.silence({ andNew: true })
    await sql(other, `update blog_articles set title = 'Written meanwhile'`)
    await expect.poll(() => server.status('/up')).toBe(503)
    proxy.mend()
    await expect.poll(() => server.text('/')).toContain('Written meanwhile')
    expect(await server.status('/up')).toBe(200)

    proxy.silence()
    expect(await server.stop()).toBe(0)
  })

  test('a transaction whose connection goes silent fails and frees its locks, while slow work goes on', async () => {
    const direct = await emptyDatabase(kind)
    const proxy = await proxyTo(direct.DATABASE_URL)
    const site = await siteFor({ env: { DATABASE_URL: proxy.url } })
    const other = await siteFor({ env: direct })
    const slow = sql(
      other,
      `select ${kind === 'mariadb' ? 'sleep' : 'pg_sleep'}(7), 'done' as state`,
    )
    let onLocked
    const waiting = new Promise((resolve) => (onLocked = resolve)).then(() =>
      other.run(() => transaction(() => settings().get('demo.lost'))),
    )
    const failure = await failureOf(
      site.run(() =>
        transaction(async () => {
          await settings().set('demo.lost', true)
          proxy.silence()
          onLocked()
          await inject(EntityManager).execute('select 1')
        }),
      ),
    )
    expect(failure.message).toContain('The database cannot be reached: the connection went silent')
    await site.run(() => transaction(() => settings().set('demo.kept', true)))
    expect(await waiting).toBeUndefined()
    expect(await slow).toMatchObject([{ state: 'done' }])
  })
})
