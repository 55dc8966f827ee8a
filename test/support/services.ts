import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { chmodSync, chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import mariadb from 'mariadb'
import pg from 'pg'

const DEBIAN = '/usr/lib/postgresql'
const FOLDERS = [
  ...(process.env.PATH ?? '').split(path.delimiter),
  '/usr/sbin',
  ...(existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => `${DEBIAN}/${version}/bin`) : []),
]
export const programAt = (name) => FOLDERS.map((folder) => path.join(folder, name)).find(existsSync)

/** The database servers refuse to run as root. */
export const NOBODY = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {}

export const S3_KEYS = { S3_ACCESS_KEY: 'flute', S3_SECRET_KEY: 'only-for-tests' }

const KINDS = {
  postgresql: {
    program: 'postgres',
    database: true,
    prepare: (data) => [
      'initdb',
      '-D',
      data,
      '-U',
      'flute',
      '-A',
      'trust',
      '-E',
      'UTF8',
      '--no-locale',
      '--no-sync',
    ],
    flags: (data, port) => ['-D', data, '-p', port, '-h', '127.0.0.1', '-k', '', '-c', 'fsync=off'],
    url: (port) => `postgresql://flute@127.0.0.1:${port}/postgres`,
    signal: 'SIGINT',
  },
  mariadb: {
    program: 'mariadbd',
    database: true,
    prepare: (data) => [
      'mariadb-install-db',
      '--no-defaults',
      `--datadir=${data}`,
      '--skip-test-db',
      '--innodb-log-file-size=8M',
      '--innodb-flush-method=nosync',
    ],
    flags: (data, port) => [
      '--no-defaults',
      `--datadir=${data}`,
      `--port=${port}`,
      '--bind-address=127.0.0.1',
      `--socket=${data}/socket`,
      '--skip-grant-tables',
      '--innodb-log-file-size=8M',
      '--innodb-flush-method=nosync',
      '--innodb-file-per-table=0',
      '--debug-no-sync',
    ],
    url: (port) => `mariadb://flute@127.0.0.1:${port}/mysql`,
  },
  redis: {
    program: 'redis-server',
    flags: (data, port) => [
      '--port',
      port,
      '--bind',
      '127.0.0.1',
      '--dir',
      data,
      '--save',
      '3600 1',
    ],
    url: (port) => `redis://127.0.0.1:${port}`,
  },
  s3: {
    program: 'rclone',
    prepare: () => ['mkdir', 'site'],
    flags: (data, port) => [
      'serve',
      's3',
      data,
      '--config=',
      `--addr=127.0.0.1:${port}`,
      `--auth-key=${S3_KEYS.S3_ACCESS_KEY},${S3_KEYS.S3_SECRET_KEY}`,
    ],
    url: (port) => `http://127.0.0.1:${port}/site`,
  },
}

/** The headless shell takes a third less processor time than the whole browser. */
export const CHROMIUM = ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome']
  .map(programAt)
  .find(Boolean)

const hasAll = (...programs) => programs.every(programAt)

/** Debian's rclone is older than its S3 server. */
const servesS3 = () =>
  hasAll('rclone') && /^\s+s3\s/m.test(spawnSync(programAt('rclone'), ['serve', '--help']).stdout)

const NEEDS = {
  chromium: {
    name: 'Chromium',
    tests: 'all that run in a browser',
    isMet: () => Boolean(CHROMIUM),
  },
  postgresql: {
    name: 'PostgreSQL',
    tests: 'the run of the database tests on it, its outages and its backups',
    isMet: () => hasAll('postgres', 'initdb'),
  },
  mariadb: {
    name: 'MariaDB',
    tests: 'the run of the database tests on it, its outages and its backups',
    isMet: () => hasAll('mariadbd', 'mariadb-install-db'),
  },
  redis: {
    name: 'Redis',
    tests: 'sessions and rate limits in it, and its failovers',
    isMet: () => hasAll('redis-server'),
  },
  s3: { name: 'rclone 1.65 or later', tests: 'uploads in an S3 bucket', isMet: servesS3 },
  prlimit: { name: 'prlimit', tests: 'a full disk', isMet: () => hasAll('prlimit') },
}

/** Whether the programs for a kind of test are installed. */
export const canRun = (kind) => kind === 'sqlite' || NEEDS[kind].isMet()

export const missingPrograms = () => Object.values(NEEDS).filter(({ isMet }) => !isMet())

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** Runs one statement on a database server, and gives its rows. */
export async function ask(url, statement) {
  const client = url.startsWith('mariadb')
    ? await mariadb.createConnection(url)
    : new pg.Client(url)
  client.on('error', () => {})
  try {
    await client.connect?.()
    const result = await client.query(statement)
    return result.rows ?? result
  } finally {
    await client.end()
  }
}

/** The address of a new, empty database on a server. */
export async function createDatabase(url, clauses = '') {
  const name = `site_${randomBytes(6).toString('hex')}`
  await ask(url, `create database ${name} ${clauses}`)
  return url.replace(/\w+$/, name)
}

/** A throw-away server on loopback. It can be stopped and started again with its data. */
export async function startService(name, moreFlags = []) {
  const kind = KINDS[name]
  const data = mkdtempSync(path.join(tmpdir(), `flute-${name}-`))
  const owner = kind.database ? NOBODY : {}
  if (owner.uid) chownSync(data, owner.uid, owner.gid)
  chmodSync(data, 0o700)
  const options = { ...owner, cwd: data, env: { ...process.env, TMPDIR: data }, stdio: 'ignore' }
  const [program, ...args] = kind.prepare?.(data) ?? []
  if (program) execFileSync(programAt(program), args, options)
  const port = await freePort()
  const url = kind.url(port)
  const probe = () => {
    if (kind.database) return ask(url, 'select 1')
    const socket = connect(port, '127.0.0.1')
    return once(socket, 'connect').finally(() => socket.destroy())
  }
  let child, ended
  const service = {
    url,
    async start() {
      child = spawn(
        programAt(kind.program),
        [...kind.flags(data, String(port)), ...moreFlags],
        options,
      )
      ended = once(child, 'exit')
      while (!(await probe().catch(() => false))) {
        if (child.exitCode !== null) throw new Error(`${name} did not start.`)
        await sleep(50)
      }
    },
    async stop() {
      child.kill(kind.signal)
      await ended
    },
    async remove() {
      await service.stop()
      rmSync(data, { recursive: true, force: true })
    },
  }
  await service.start()
  return service
}
