/** A throw-away server on loopback, as the tests have. Undefined where PostgreSQL is not installed. */
export async function startPostgresql() {
  await import('../bin/register.js')
  const { ask, canRun, startService } = await import('../test/support/services.ts')
  if (!canRun('postgresql')) return undefined
  const { url, remove } = await startService('postgresql')
  // Left to itself, the server would gather its statistics, and change its plans, in mid-race.
  return { url, remove, analyze: () => ask(url, 'analyze') }
}
