import * as flute from 'flute-cms'
import { createTestSite } from 'flute-cms/testing'
import { afterAll, onTestFinished } from 'vitest'
import { keepAssets, reuseAssets } from './built-assets.ts'
import { DATABASE, emptyDatabase } from './databases.ts'

async function openSite({ compileAssets = false, ...options } = {}, onEnd) {
  const site = await createTestSite({
    ...options,
    env: { ...(options.env?.DATABASE_URL ? {} : await emptyDatabase()), ...options.env },
  })
  if (!compileAssets) reuseAssets(site.root)
  onEnd(() => {
    keepAssets(site.root)
    return site.close()
  })
  return site
}

/** A site for one test. With `compileAssets` it reuses no other site's builds. */
export const siteFor = (options) => openSite(options, onTestFinished)

/** A site for all the tests of a file. */
export const sharedSite = (options) => openSite(options, afterAll)

const IMPORTS = `import { ${Object.keys(flute).join(', ')} } from 'flute-cms'; `

/** The files of a module. Each code file gets every export of flute-cms, on its first line. */
export function moduleFiles(key, files = {}, manifest = {}) {
  const providers = 'provider.ts' in files ? ['provider.ts'] : []
  const all = {
    'module.json': { key, name: key, version: '1.0.0', providers, ...manifest },
    ...files,
  }
  const withImports = (name, content) =>
    /\.tsx?$/.test(name) && typeof content === 'string' ? IMPORTS + content : content
  return Object.fromEntries(
    Object.entries(all).map(([name, content]) => [
      `modules/${key}/${name}`,
      withImports(name, content),
    ]),
  )
}

/** Options for a site with one module, `demo`. */
export function demo(files, options = {}) {
  return {
    ...options,
    modules: ['demo', ...(options.modules ?? [])],
    files: { ...moduleFiles('demo', files), ...options.files },
  }
}

export const provider = (boot, rest = '') =>
  `export default class extends ModuleServiceProvider { ${rest}\nasync boot(container) { ${boot}\nawait this.bootstrapModule() } }`

export const routes = (body) => `export default (router) => { ${body} }`

/** The files of a live component: the body of its class, and its template. */
export const live = (name, members, template, decorators = '') => ({
  [`components/${name}.ts`]: `${decorators} export default class extends LiveComponent { ${members} }`,
  [`views/components/${name}.edge`]: template,
})

/** The files that serve each piece of template, by its path, in the theme's layout. */
export const pagesWith = (contents, middleware = {}) => ({
  'routes.ts': routes(
    Object.keys(contents)
      .map(
        (name) =>
          `router.view('/${name}', 'demo::pages.${name}').middleware(${JSON.stringify(middleware[name] ?? [])})`,
      )
      .join('\n'),
  ),
  ...Object.fromEntries(
    Object.entries(contents).map(([name, text]) => [
      `views/pages/${name}.edge`,
      `@extends('layouts.app')\n@section('content')\n${text}\n@endsection`,
    ]),
  ),
})

export const migration = (up, down = '') =>
  `export default class extends Migration { async up() { ${up} } async down() { ${down} } }`

export function themeFiles(key, files = {}, manifest = {}) {
  const all = { 'theme.json': { key, name: key, version: '1.0.0', ...manifest }, ...files }
  return Object.fromEntries(
    Object.entries(all).map(([name, content]) => [`themes/${key}/${name}`, content]),
  )
}

/** Options for a site whose active theme has these views, named without `.edge`. */
export function withViews(views, options = {}) {
  const files = Object.fromEntries(
    Object.entries(views).map(([name, text]) => [`views/${name}.edge`, text]),
  )
  return { ...options, theme: 'test', files: { ...themeFiles('test', files), ...options.files } }
}

export const stateOf = (site, key) =>
  site.run(async () => (await flute.modules().list()).find((each) => each.key === key))

export const sql = (site, query, values) =>
  site.run(() => flute.inject(flute.EntityManager).execute(query, values))

export const failureOf = (promise) =>
  promise.then(
    (value) => Promise.reject(new Error(`Expected a failure, and got ${JSON.stringify(value)}`)),
    (error) => error,
  )

export async function tablesLike(site, pattern) {
  const list = {
    sqlite: `select name from sqlite_master where type = 'table'`,
    postgresql: 'select tablename as name from pg_tables where schemaname = current_schema()',
    mariadb:
      'select table_name as name from information_schema.tables where table_schema = database()',
  }
  return (await sql(site, list[DATABASE]))
    .map(({ name }) => name)
    .filter((name) => pattern.test(name))
    .sort()
}

export const warningsOf = (site) =>
  site.logs().flatMap(({ level, message }) => (level === 'warn' ? message : []))
