import type { Socket } from 'node:net'
import type { ConnectionOptions } from 'node:tls'
import type { Host, ServerAddress } from './address.ts'

/** All that differs between the servers in making a connection and in looking after it. */
export interface Protocol {
  /** The `sslmode` of an address that names none. */
  usualTls: string
  /** The smallest pool in which every piece of work can get the connections that it needs at once. */
  fewestConnections: number
  /** The driver's settings for one attempt, which must use `socket`. */
  settings(
    address: ServerAddress,
    host: Host,
    ssl: ConnectionOptions | false,
    socket: Socket,
  ): object
  /** The statements that a connection begins with. */
  setUp(address: ServerAddress): string[]
  /** The number that the server gave when it greeted a connection. A pooler makes up its own. */
  greetedAs(connection: never): number
  /** Selects the `Session` that asks, and whether the server is `readOnly`. */
  ownSession: string
  /** Selects the user's other `Session`s, and whether each is `working`, as opposed to waiting for its client. */
  otherSessions: string
  /** Selects the name of the `place` in which tables are made, if a site's history is there. */
  placeOfSite: string
  /** The SQL for a moment in a column as a number, whatever the session's time zone. */
  secondsOf(column: string): string
  end(session: Session): string
  /** A moment as the server reads it, whatever the time zone of either side. */
  moment(date: Date): string
}

/** The server's side of a connection. */
export interface Session {
  id: number
  /** Tells it from a later one with the same id. */
  mark: string
}
