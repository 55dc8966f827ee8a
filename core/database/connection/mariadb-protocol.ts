import { isSocket } from './address.ts'
import type { Protocol } from './protocol.ts'

/** Text compares as on the other databases: by its very characters, with no regard to language. */
export const COLLATION = 'utf8mb4_nopad_bin'

const SESSION = `id, concat(id, ' ', host) as mark`

export const MARIADB_PROTOCOL: Protocol = {
  // Asking a server for TLS that it lacks counts as an error, and it blocks a host that makes too many.
  usualTls: 'disable',
  // A migration has one for its lock, one for its work and one for its journal.
  fewestConnections: 3,

  settings: ({ user, password, database }, host, ssl, socket) => ({
    host: host.name,
    user,
    password,
    database,
    ssl,
    stream: () =>
      isSocket(host) ? socket.connect(host.name) : socket.connect(host.port ?? 3306, host.name),
    connectTimeout: 0,
    keepAliveDelay: 30_000,
    permitRedirect: false,
    supportBigNumbers: false,
    insertIdAsNumber: false,
    charset: 'utf8mb4',
  }),

  setUp: () => [
    `set names utf8mb4 collate ${COLLATION}, time_zone = '+00:00', autocommit = 1, default_storage_engine = InnoDB,
      sql_mode = 'ANSI_QUOTES,STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO,NO_ENGINE_SUBSTITUTION'`,
    'set session transaction isolation level read committed',
  ],

  greetedAs: ({ threadId }: { threadId: number }) => threadId,
  ownSession: `select ${SESSION}, @@read_only not in ('0', 'OFF') as readOnly
    from information_schema.processlist where id = connection_id()`,
  otherSessions: `select ${SESSION}, command <> 'Sleep' and coalesce(state, '') not in ('Writing to net', 'Reading from net') as working
    from information_schema.processlist where db = database() and id <> connection_id()`,
  placeOfSite: `select table_schema as place
    from information_schema.tables where table_schema = database() and table_name = 'flute_migrations'`,
  secondsOf: (column) => `unix_timestamp(${column})`,
  end: ({ id }) => `kill ${id}`,

  moment: (date) => date.toISOString().replace('T', ' ').slice(0, -1),
}
