import { mkdirSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { FLUTE, runNode } from './processes.js'

export const ADMIN = { email: 'admin@example.com', password: 'only for the benchmark' }

const placed = (widget, settings) => ({
  id: `${widget}-${settings.limit ?? 0}`,
  widget,
  settings,
  width: 12,
})
const layout = (regions) => ({
  format: 1,
  regions: Object.fromEntries(
    Object.entries(regions).map(([name, placements]) => [name, { mode: 'add', placements }]),
  ),
})

const LAYOUTS = {
  format: 1,
  layouts: {
    site: layout({
      sidebar: [
        placed('text', { title: 'About', text: 'Notes on the flute.' }),
        placed('blog-search', {}),
        placed('blog-categories', {}),
        placed('recent-articles', { limit: 5 }),
      ],
    }),
    'path:/': layout({ main: [placed('recent-articles', { limit: 10, style: 'cards' })] }),
  },
}

export function write(file, text) {
  mkdirSync(path.dirname(file), { recursive: true })
  writeFileSync(file, text)
}

/** A site whose home page has ten articles and four sidebar widgets. Each extra module has ten routes. */
export function seedSite(root, articles, modules = 0, env = {}) {
  const flute = (...args) => runNode([FLUTE, ...args, '--root', root], '0,1', env)
  write(path.join(root, 'layouts.json'), JSON.stringify(LAYOUTS))
  flute('user:create', '--email', ADMIN.email, '--password', ADMIN.password, '--role', 'admin')
  flute('blog:seed', '--articles', String(articles))
  flute('layout:import', 'layouts.json')

  const keys = Array.from({ length: modules }, (_, index) => `extra${index}`)
  for (const key of keys) {
    const folder = path.join(root, 'modules', key)
    write(path.join(folder, 'module.json'), JSON.stringify({ key, name: key, version: '1.0.0' }))
    write(path.join(folder, 'i18n/en', `${key}.json`), '{ "title": "Extra" }')
    write(
      path.join(folder, 'routes.ts'),
      `export default (router) => { for (let n = 0; n < 10; n++) router.get('/${key}/page' + n + '/{id}', () => 'ok') }`,
    )
  }
  return keys
}

/** A generated module, whose route tells the heap in use. Gives the function that edits it. */
export function addEditedModule(root) {
  const flute = (...args) => runNode([FLUTE, ...args, '--root', root], '0,1')
  const edit = (number) =>
    write(
      path.join(root, 'modules/edited/routes.ts'),
      `export default (router) => {
        router.get('/edit', () => ${number})
        router.get('/heap', () => (gc(), gc(), process.memoryUsage().heapUsed))
      }`,
    )
  flute('generate:module', 'edited')
  edit(0)
  flute('module:install', 'edited')
  return edit
}

/** Gives the functions that make the page `/saved` show a word, by its template and by its controller. */
export function addSavedPage(root) {
  const folder = path.join(root, 'modules/edited')
  const template = (word) =>
    write(
      path.join(folder, 'views/saved.edge'),
      `@extends('layouts.app')\n@section('content')\n<p>${word} {{ word }}</p>\n@endsection\n`,
    )
  const controller = (word) =>
    write(
      path.join(folder, 'controllers/saved-controller.ts'),
      `import { Get, view } from 'flute-cms'

      export class SavedController {
        @Get('/saved')
        show() {
          return view('edited::saved', { word: '${word}' })
        }
      }`,
    )
  template('first')
  controller('first')
  return { template, controller }
}

/** Signs in as a browser would, and gives the headers of that session and its form token. */
export async function signIn({ url }) {
  const cookieOf = (response) => response.headers.getSetCookie()[0].split(';')[0]
  const tokenIn = async (response) => /name="_token" value="([^"]+)"/.exec(await response.text())[1]
  const form = await fetch(`${url}/login`)
  const body = new URLSearchParams({ ...ADMIN, _token: await tokenIn(form) })
  const cookie = cookieOf(
    await fetch(`${url}/login`, {
      method: 'POST',
      body,
      headers: { cookie: cookieOf(form) },
      redirect: 'manual',
    }),
  )
  return {
    cookie,
    'x-csrf-token': await tokenIn(await fetch(`${url}/admin`, { headers: { cookie } })),
  }
}
