import { outsideScope } from '../../kernel/container.ts'
import type { Row } from './dialect.ts'

/** A trip takes reads until the times that they last took add up to this many milliseconds. */
const LONGEST_TRIP = 30
const MOST_READS = 32

interface Read {
  sql: string
  shape: object
  resolve(rows: Row[]): void
  reject(error: unknown): void
}

interface Trip {
  reads: Read[]
  time: number
}

/** A pool, as far as a trip needs it. */
export interface Carrier {
  acquire(): Promise<unknown>
  release(connection: unknown): Promise<void>
  /** Gives the rows of each statement. */
  send(connection: unknown, sql: string): Promise<Row[][]>
}

/**
 * Sends the quick selects of one turn of the event loop to the server in one message. Under load, a
 * message costs this process more than a select does. Each is still run, and no result is shared.
 */
export class SharedTrips {
  readonly #carrier: Carrier
  readonly #times = new WeakMap<object, number>()
  #boarding?: Trip

  constructor(carrier: Carrier) {
    this.#carrier = carrier
  }

  /** @param shape Stands for all the selects that differ from this one only in their values. */
  read(sql: string, shape: object): Promise<Row[]> {
    return new Promise((resolve, reject) => {
      const read = { sql, shape, resolve, reject }
      const time = this.#times.get(shape) ?? Infinity
      if (time > LONGEST_TRIP / 2) return outsideScope(() => void this.#travel([read]))
      const trip = this.#withRoomFor(time)
      trip.reads.push(read)
      trip.time += time
    })
  }

  #withRoomFor(time: number): Trip {
    const open = this.#boarding
    if (open && open.reads.length < MOST_READS && open.time + time <= LONGEST_TRIP) return open
    const trip: Trip = { reads: [], time: 0 }
    outsideScope(() =>
      setImmediate(() => {
        if (this.#boarding === trip) this.#boarding = undefined
        void this.#travel(trip.reads)
      }),
    )
    return (this.#boarding = trip)
  }

  async #travel(reads: Read[]): Promise<void> {
    let connection: unknown
    try {
      connection = await this.#carrier.acquire()
      const start = performance.now()
      const results = await this.#carrier.send(connection, reads.map(({ sql }) => sql).join(';'))
      const time = (performance.now() - start) / reads.length
      for (const [index, { shape, resolve }] of reads.entries()) {
        this.#times.set(shape, time)
        resolve(results[index]!)
      }
    } catch (error) {
      // The server stops at the first that fails, and that is no fault of the others.
      const isWhoseUnknown = connection && reads.length > 1
      for (const read of reads) {
        this.#times.delete(read.shape)
        if (isWhoseUnknown) void this.#travel([read])
        else read.reject(error)
      }
    } finally {
      if (connection) await this.#carrier.release(connection)
    }
  }
}
