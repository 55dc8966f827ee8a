import type { CacheLifetime } from '../cache/cache.ts'
import { SITE_POLICY } from '../http/security-headers.ts'
import { canonicalLocale } from '../i18n/locales.ts'
import type { Config } from '../kernel/config.ts'
import type { FluteError } from '../kernel/errors.ts'
import { andIs } from '../kernel/json-file.ts'

const APP = {
  name: 'Flute',
  description: '',
  logo: '',
  locale: 'en',
  locales: ['en', 'ru'],
  timeZone: 'UTC',
  moduleTimeLimit: 10,
  widgetTimeLimit: 5,
  callTimeLimit: 10,
  freezeTimeLimit: 20,
  jobsAtOnce: 4,
  jobLease: 30,
  cacheMegabytes: 32,
  staleSeconds: 3600,
  activityDays: 180,
  contentSecurityPolicy: SITE_POLICY,
}

const VIEWS = {
  strict: false,
  componentFolders: [] as string[],
  componentPrefix: 'x-',
  cachedComponents: {} as Record<string, CacheLifetime>,
}

export interface CoreConfig {
  app: typeof APP
  views: typeof VIEWS
}

/** Declares Flute's own sections of the config file, and checks what their types cannot. */
export function defineCoreConfig(config: Config, chosen?: object): CoreConfig {
  const app = { ...config.define('app', APP), ...chosen }
  const views = config.define('views', VIEWS)
  const fault = (key: string, wanted: string, value: unknown): FluteError =>
    config.fault(key, `"${key}" must be ${wanted}, ${andIs(value)}`)

  const locales = [app.locale, ...app.locales].map((name, index) => {
    const locale = canonicalLocale(String(name))
    if (!locale)
      throw fault(index === 0 ? 'app.locale' : 'app.locales', 'a language tag such as pt-BR', name)
    return locale
  })
  try {
    if (app.timeZone !== 'UTC') new Intl.DateTimeFormat('en', { timeZone: app.timeZone }).format()
  } catch {
    throw fault('app.timeZone', 'a time zone such as Europe/Berlin', app.timeZone)
  }
  for (const key of ['moduleTimeLimit', 'widgetTimeLimit', 'callTimeLimit', 'jobLease'] as const) {
    if (!(app[key] > 0 && app[key] <= 3600))
      throw fault(`app.${key}`, 'a number of seconds, up to 3600', app[key])
  }
  if (!(app.freezeTimeLimit >= 0 && app.freezeTimeLimit <= 3600))
    throw fault('app.freezeTimeLimit', 'a number of seconds up to 3600, or 0', app.freezeTimeLimit)
  if (/[^ -~]/.test(app.contentSecurityPolicy))
    throw fault('app.contentSecurityPolicy', 'one line of ASCII', app.contentSecurityPolicy)
  if (!(Number.isInteger(app.jobsAtOnce) && app.jobsAtOnce >= 1 && app.jobsAtOnce <= 100))
    throw fault('app.jobsAtOnce', 'a whole number from 1 to 100', app.jobsAtOnce)
  if (!(app.cacheMegabytes >= 1))
    throw fault('app.cacheMegabytes', 'at least 1', app.cacheMegabytes)
  if (!(app.staleSeconds >= 0))
    throw fault('app.staleSeconds', 'a number of seconds, or 0', app.staleSeconds)
  if (!(app.activityDays >= 1 && app.activityDays <= 36_500))
    throw fault('app.activityDays', 'a number of days from 1 to 36500', app.activityDays)
  if (!/^[a-z]+[-:]?$/.test(views.componentPrefix))
    throw fault('views.componentPrefix', 'a word such as ui-', views.componentPrefix)
  if (views.componentFolders.some((folder) => typeof folder !== 'string')) {
    throw fault('views.componentFolders', 'a list of paths', views.componentFolders)
  }
  const site = { ...app, locale: locales[0]!, locales: [...new Set(locales)] }
  config.assign('app', site)
  return {
    app: site,
    views: { ...views, componentPrefix: views.componentPrefix.replace(/\w$/, '$&-') },
  }
}
