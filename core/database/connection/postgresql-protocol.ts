import type { Protocol } from './protocol.ts'

const SESSION = `pid as id, concat(pid, ' ', extract(epoch from backend_start)) as mark`

const quoted = (text: string): string => `E'${text.replace(/['\\]/g, '\\$&')}'`

export const POSTGRESQL_PROTOCOL: Protocol = {
  usualTls: 'prefer',
  // One for a transaction, and one for what is read beside it.
  fewestConnections: 2,

  settings: ({ user, password, database, parameters }, host, ssl, socket) => ({
    host: host.name,
    port: host.port ?? 5432,
    user,
    password,
    database,
    ssl,
    stream: () => socket,
    keepAlive: true,
    keepAliveInitialDelayMillis: 30_000,
    // An address that was encoded as a form has `-c+name=value`.
    options: parameters.options?.replace(/(^|\+)-c\+/g, ' -c '),
    application_name: parameters.application_name,
    fallback_application_name: parameters.fallback_application_name ?? 'flute',
    enableChannelBinding: /^(prefer|require)$/.test(parameters.channel_binding ?? ''),
  }),

  // Dates are read in one style only, and a transaction must see what was committed while it waited its turn.
  setUp: ({ parameters: { search_path: path } }) => [
    `set datestyle = iso; set default_transaction_isolation = 'read committed'`,
    ...(path ? [`select set_config('search_path', ${quoted(path)}, false)`] : []),
  ],

  greetedAs: ({ processID }: { processID: number }) => processID,
  ownSession: `select ${SESSION}, current_setting('transaction_read_only')::bool as "readOnly"
    from pg_stat_get_activity(pg_backend_pid())`,
  otherSessions: `select ${SESSION}, state not like 'idle%' and wait_event_type is distinct from 'Client' as working
    from pg_stat_activity where usename = session_user and datname = current_database() and pid <> pg_backend_pid()`,
  placeOfSite: `select concat(current_database(), '.', schemaname) as place
    from pg_tables where schemaname = current_schema() and tablename = 'flute_migrations'`,
  secondsOf: (column) => `extract(epoch from ${column})`,
  end: ({ id }) => `select pg_terminate_backend(${id})`,

  moment(date) {
    const year = date.getUTCFullYear()
    const rest = date.toISOString().replace(/^[+-]?\d+/, '')
    // There is no year 0: the one before 1 is 1 BC.
    return `${String(year > 0 ? year : 1 - year).padStart(4, '0')}${rest}${year > 0 ? '' : ' BC'}`
  },
}
