import { realpathSync } from 'node:fs'
import path from 'node:path'
import { AssetStore } from '../assets/asset-store.ts'
import { s3Driver } from '../assets/s3-driver.ts'
import { folderDriver } from '../assets/upload-drivers.ts'
import { Uploads } from '../assets/uploads.ts'
import { Changes } from '../cache/changes.ts'
import { ChangeLog } from '../database/change-log.ts'
import { Database } from '../database/database.ts'
import { Migrator } from '../database/migrator.ts'
import type { EntityManager } from '../database/orm.ts'
import { KEY_SETTING, Setting, StoredSettings } from '../database/stored-settings.ts'
import { Throttle } from '../http/throttle.ts'
import type { CodeLoader } from '../kernel/code-loader.ts'
import { Container, type Replacements } from '../kernel/container.ts'
import { Environment, type Variables } from '../kernel/environment.ts'
import { FluteError } from '../kernel/errors.ts'
import { isFolder } from '../kernel/files.ts'
import type { IncidentBook } from '../kernel/incidents.ts'
import { type Logger, Logs } from '../kernel/logs.ts'
import { SitePaths } from '../kernel/paths.ts'
import { Redis } from '../kernel/redis.ts'
import { Signer } from '../kernel/signer.ts'
import { SiteUrl } from '../kernel/site-url.ts'
import { SiteVariables } from '../kernel/variables/site-variables.ts'
import type { ModuleCatalog } from '../modules/manifest.ts'
import { StoredModule } from '../modules/module-records.ts'
import { STORAGE } from './features.ts'
import { assetsInDatabase } from './shared-assets.ts'
import { codeOfSite } from './site-code.ts'

export interface SiteOptions {
  root: string
  /** The environment's variables. They win over the site's `.env`. */
  variables: Variables
  /** Whether libraries too are kept from the process's variables. */
  isolated?: boolean
  replacements?: Replacements
  /** Whether warnings and errors are printed as well as logged. */
  echo?: boolean
  /** The bundled modules to install on first use; all unless given. */
  bundled?: string[]
}

export function siteRoot(folder: string): string {
  if (isFolder(folder)) return realpathSync(folder)
  throw new FluteError('E_SETTING', `There is no folder ${path.resolve(folder)}.`, {
    hint: 'An empty folder is a site: make it first.',
  })
}

/** What a site keeps for as long as its process runs, under all of its builds. */
export class Foundation {
  readonly paths: SitePaths
  readonly variables: SiteVariables
  readonly environment: Environment
  readonly replacements?: Replacements
  readonly logs: Logs
  readonly log: Logger
  readonly database: Database
  readonly url: SiteUrl
  readonly signer: Signer
  readonly assetStore: AssetStore
  readonly uploads: Uploads
  readonly changes = new Changes()
  readonly incidents: IncidentBook = new Map()
  /** Stands under whichever build is current. */
  readonly currentBuild = new Container()
  readonly changeLog: ChangeLog
  readonly redis?: Redis
  readonly throttle: Throttle
  readonly #em: EntityManager

  constructor({ root, variables, isolated, replacements, echo = false }: SiteOptions) {
    this.paths = new SitePaths(siteRoot(root))
    this.variables = new SiteVariables(path.join(this.paths.root, '.env'), variables, isolated)
    this.environment = new Environment(this.paths, this.variables)
    this.replacements = replacements
    const { development, key, variables: settings } = this.environment
    this.logs = new Logs({
      file: this.paths.storage('logs', 'flute.log'),
      verbose: development,
      echo,
      secrets: this.variables.secrets,
    })
    this.log = this.logs.channel('flute')
    this.uploads = new Uploads(
      settings.S3_URL ? s3Driver(settings) : folderDriver(this.paths.storage('uploads')),
    )
    this.redis = settings.REDIS_URL ? new Redis(settings.REDIS_URL, this.log) : undefined
    this.database = Database.open(this.variables, this.paths, this.changes, STORAGE, (message) =>
      this.log.warn(message),
    )
    const { knex, remote } = this.database
    this.changeLog = new ChangeLog(knex, this.changes, this.log)
    this.changeLog.onTold = () => this.redis?.nudge()
    this.url = new SiteUrl(this.environment)
    this.signer = new Signer([key, ...this.environment.previousKeys])
    this.throttle = new Throttle(this.redis)
    this.assetStore = new AssetStore(
      this.paths,
      development,
      remote ? assetsInDatabase(knex) : undefined,
    )
    this.#em = this.database.orm([Setting, StoredModule]).em
    this.variables.open()
  }

  /** A fresh entity manager for the tables that decide what a build holds. */
  em(): EntityManager {
    return this.#em.fork()
  }

  settings(): StoredSettings {
    return new StoredSettings(this.em())
  }

  /** A loader for the code as it is on disk right now. */
  code(catalog: ModuleCatalog): CodeLoader {
    return codeOfSite(this.paths.root, catalog, this.variables)
  }

  coreMigrator(): Migrator {
    return new Migrator(this.database.knex, 'flute', STORAGE.migrations)
  }

  async migrate(): Promise<void> {
    await Migrator.prepare(this.database.knex)
    const migrator = this.coreMigrator()
    if ((await migrator.status()).some(({ state }) => state === 'missing')) {
      throw new FluteError(
        'E_DATABASE_NEWER',
        'This database belongs to a newer Flute than the one that is running.',
      )
    }
    await migrator.migrate()
    await this.changeLog.start()
    await this.database.readCatalog()
    await this.redis?.connect()
    if (this.database.remote && !this.environment.variables.APP_KEY) await this.#agreeOnKey()
  }

  /** Servers that have each made a key of their own all use the first that reached the database. */
  async #agreeOnKey(): Promise<void> {
    await this.em().upsert(
      Setting,
      { key: KEY_SETTING, value: JSON.stringify(this.environment.key) },
      { onConflictAction: 'ignore' },
    )
    this.signer.keys = [(await this.settings().get<string>(KEY_SETTING))!, ...this.signer.keys]
  }

  async close(): Promise<void> {
    await this.database.journal.tell()
    await this.changeLog.tell()
    this.redis?.close()
    await this.database.close()
    this.logs.close()
    this.variables.close()
  }
}
