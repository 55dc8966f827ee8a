import type { Application } from '../app/application.ts'
import { EVERYTHING } from '../cache/changes.ts'
import { isOutage } from '../kernel/faults.ts'

/** How often the database is asked whether another process has changed the site. */
const POLL_INTERVAL = 300

/** Keeps a running server or worker in step with what other processes do, and notices when its database is gone. */
export class ChangePoller {
  /** Since when the database is away, if it is. Nothing that is cached can be known to be fresh then. */
  outageSince?: number
  readonly #app: Application
  readonly #onRebuild: () => void
  readonly #timer: NodeJS.Timeout
  #running: Promise<void> = Promise.resolve()
  #waiting?: Promise<void>

  constructor(app: Application, onRebuild: () => void) {
    this.#app = app
    this.#onRebuild = onRebuild
    this.#timer = setInterval(() => void this.catchUp(), POLL_INTERVAL)
    app.foundation.redis?.onNudge(() => void this.catchUp())
    app.worker.catchUp = () => this.catchUp()
  }

  /** Settles once all that was changed before the call is in effect here. Calls that come together share a look. */
  catchUp(): Promise<void> {
    return (this.#waiting ??= this.#running.then(() => {
      this.#waiting = undefined
      return (this.#running = this.#look())
    }))
  }

  async stop(): Promise<void> {
    clearInterval(this.#timer)
    await (this.#waiting ?? this.#running)
  }

  async #look(): Promise<void> {
    const { log, changes } = this.#app.foundation
    try {
      if (await this.#app.refresh()) this.#onRebuild()
      if (!this.outageSince) return
      // A write whose answer was lost may have been made, and a module may have failed for no fault of its own.
      changes.announce([EVERYTHING])
      await this.#app.rebuild()
      this.outageSince = undefined
      log.warn('The database is back.')
    } catch (error) {
      if (!isOutage(error))
        log.error('The site could not be rebuilt, so it stays as it was.', { error })
      else if (!this.outageSince)
        log.error('The database is away, so the site has only its stored pages until it is back.', {
          error,
        })
      this.outageSince = isOutage(error) ? (this.outageSince ?? Date.now()) : undefined
    }
  }
}
