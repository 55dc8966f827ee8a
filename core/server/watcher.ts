import { randomUUID } from 'node:crypto'
import type { ServerResponse } from 'node:http'
import path from 'node:path'
import { watch } from 'chokidar'
import type { Middleware } from 'koa'
import type { Application } from '../app/application.ts'
import type { Site } from '../app/site.ts'
import { Components } from '../components/components.ts'
import { ThemeCatalog } from '../features/themes/theme-catalog.ts'
import { addToPage } from '../http/replies.ts'
import { CONFIG_FILE } from '../kernel/config.ts'
import { READ_AT_START } from '../kernel/environment.ts'
import { isInside } from '../kernel/paths.ts'
import { checkCode } from '../modules/code-check/check-code.ts'
import { readModules } from '../modules/manifest.ts'
import { TEMPLATE_FILE } from '../views/view-finder.ts'

const EVENTS_PATH = '/_flute/changes'
/** An editor's save is often several writes. To act too soon costs a whole build, but for a template only a page. */
const SETTLE = { build: 80, template: 10 }

export interface Watcher {
  /** Serves the stream of changes, and adds the script that listens to it to every page. */
  middleware: Middleware
  reloadBrowsers(): void
  close(): Promise<void>
}

/** In development: reloads the open pages when one of the site's files changes, after a rebuild if it needs one. */
export async function watchSite(app: Application): Promise<Watcher> {
  const { paths, log, url, incidents, variables } = app.foundation
  const browsers = new Set<ServerResponse>()
  let version = randomUUID()
  let timer: NodeJS.Timeout | undefined
  let needsBuild = false

  let checked: { site?: Site; done?: Promise<void> } = {}
  /** Each build's code is read once, while the browser is being told and its page made. */
  const checkBuild = (site = app.current): Promise<void> | undefined => {
    if (site && site !== checked.site) {
      const done = checkCode(site.container, site.code).catch((error) =>
        log.error("The site's code could not be checked.", { error }),
      )
      checked = { site, done }
    }
    return checked.done
  }
  const reloadBrowsers = (): void => {
    version = randomUUID()
    for (const browser of browsers) browser.write(`data: ${version}\n\n`)
    void checkBuild()
  }
  const takeUpVariables = (): void => {
    try {
      const fixed = variables.load().filter((name) => READ_AT_START.test(name))
      if (fixed.length > 0) log.warn(`Restart the server for the new ${fixed.join(', ')} of .env.`)
    } catch (error) {
      log.error('.env cannot be read, so the variables stay as they were.', { error })
    }
  }
  const catchUp = (): void => {
    if (!needsBuild) return reloadBrowsers()
    needsBuild = false
    takeUpVariables()
    void app
      .rebuild()
      .then(reloadBrowsers, (error) =>
        log.error('The site could not be rebuilt, so it stays as it was.', { error }),
      )
  }

  const packages = [
    ...readModules(paths.root).values(),
    ...new ThemeCatalog(paths.root).all.values(),
  ]
  const own = ['modules', 'themes', CONFIG_FILE, '.env'].map((name) => path.join(paths.root, name))
  const { extraFolders } = (await app.site()).container.get(Components)
  const sources = [...own, ...extraFolders, ...packages.map(({ folder }) => folder)]
  const isSource = (file: string): boolean =>
    sources.some(
      (source) =>
        isInside(source, file) && !/(^|[/\\])(\.|node_modules)/.test(path.relative(source, file)),
    )
  // The root is watched too, so that a modules/ or themes/ folder made later is seen.
  const files = watch(
    [paths.root, ...sources.filter((source) => !own.some((folder) => isInside(folder, source)))],
    {
      ignoreInitial: true,
      ignored: (file) => path.resolve(file) !== paths.root && !isSource(path.resolve(file)),
    },
  )
  files.on('error', (error) => log.warn('Some files cannot be watched.', { error }))
  files.on('all', (event, file) => {
    // Each render looks at its templates' files, but only a build ends the incidents of changed code.
    needsBuild ||= event !== 'change' || !TEMPLATE_FILE.test(file) || incidents.size > 0
    clearTimeout(timer)
    timer = setTimeout(catchUp, needsBuild ? SETTLE.build : SETTLE.template)
  })
  void checkBuild()
  // Not `events.once`, which gives up at the first file that cannot be watched.
  await new Promise<void>((resolve) => files.once('ready', resolve))

  return {
    reloadBrowsers,
    async middleware(context, next) {
      if (url.within(context.path) === EVENTS_PATH) {
        context.respond = false
        context.res.writeHead(200, {
          'Content-Type': 'text/event-stream',
          'Cache-Control': 'no-store',
        })
        context.res
          .on('close', () => browsers.delete(context.res))
          .write(`retry: 500\ndata: ${version}\n\n`)
        return void browsers.add(context.res)
      }
      if (url.within(context.path) === `${EVENTS_PATH}.js`) {
        context.type = 'js'
        context.body = RELOAD_SCRIPT
        return
      }
      const script = `<script type="module" src="${url.to(EVENTS_PATH)}.js?${version}"></script>\n`
      await Promise.all([checkBuild(), next()])
      addToPage(context, script)
    },
    async close() {
      clearTimeout(timer)
      for (const browser of browsers) browser.end()
      await Promise.all([files.close(), checked.done])
    },
  }
}

/** A browser allows six connections to a site, so a hidden tab gives its own up. */
const RELOAD_SCRIPT = `const [address, version] = import.meta.url.split('.js?')
let changes
const listen = () => {
  changes?.close()
  if (document.hidden) return
  changes = new EventSource(address)
  changes.onmessage = ({ data }) => data === version || location.reload()
}
document.addEventListener('visibilitychange', listen)
listen()
`
