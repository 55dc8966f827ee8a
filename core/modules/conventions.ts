import path from 'node:path'
import { Assets } from '../assets/assets.ts'
import { addComponentsOf } from '../components/component-files.ts'
import { Components } from '../components/components.ts'
import { isJob } from '../features/jobs/define-job.ts'
import { addJob } from '../features/jobs/known-jobs.ts'
import { isWidget } from '../features/widgets/define-widget.ts'
import { Widgets } from '../features/widgets/widgets.ts'
import { routesOf } from '../http/routing/decorators.ts'
import { Phrases } from '../i18n/phrases.ts'
import type { Exports } from '../kernel/code-loader.ts'
import type { Container } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import { noteLeftOut } from '../kernel/mistakes/tolerate.ts'
import {
  type FolderKind,
  foldersOf,
  jobFiles,
  otherFolders,
  ownFolders,
} from '../kernel/names/folders.ts'
import { authorsPlace } from '../kernel/problem.ts'
import { Views } from '../views/views.ts'
import type { ModulePackage } from './manifest.ts'
import type { ModuleContext } from './module-context.ts'

/** Makes the views, assets and phrases of a module that is not enabled known. None of its code runs. */
export function mountFiles(container: Container, { key, folder }: ModulePackage): void {
  container.get(Views).finder.addModule(key, foldersOf(folder, 'views'))
  container.get(Assets).finder.addModule(key, folder)
  container.get(Phrases).add(path.join(folder, 'i18n'), key)
  for (const other of otherFolders(folder, 'i18n')) {
    try {
      container.get(Phrases).add(other, key)
    } catch (error) {
      noteLeftOut(other, error)
    }
  }
}

/** Picks up all that lies in the usual folders. */
export async function loadByConvention(context: ModuleContext): Promise<void> {
  const { container, key, registrar, module } = context
  context.wanted.add('views').add('controllers').add('widgets')
  container.get(Views).finder.addModule(key, foldersOf(module.folder, 'views'))
  loadPhrases(context)

  const controllers = new Set<unknown>()
  await eachFile(context, 'controllers', (exports, file) => {
    for (const value of Object.values(exports)) {
      if (!controllers.has(value))
        for (const route of routesOf(value)) registrar.addRoute({ ...route, file })
      controllers.add(value)
    }
  })

  await loadComponents(context)

  await eachFile(context, 'widgets', (exports, file) => {
    for (const widget of new Set(Object.values(exports).filter(isWidget)))
      container.get(Widgets).register(widget, file)
  })

  await loadJobs(context)
}

async function loadJobs({ code, module, registrar }: ModuleContext): Promise<void> {
  const added = new Set<unknown>()
  for (const file of jobFiles(module.folder)) {
    const jobs = Object.values(await code.import(file)).filter(isJob)
    await blaming(file, () => {
      for (const job of jobs) {
        if (!added.has(job)) addJob(registrar, job)
        added.add(job)
      }
    })
  }
}

export function loadPhrases(context: ModuleContext): void {
  context.wanted.add('i18n')
  context.container.get(Phrases).add(context.path('i18n'), context.key)
}

export async function loadComponents(context: ModuleContext): Promise<void> {
  const { container, key, wanted } = context
  if (wanted.has('components')) return
  wanted.add('components')
  await eachFile(context, 'components', (exports, file) =>
    addComponentsOf(container.get(Components), key, context.path('components'), file, exports),
  )
}

async function eachFile(
  context: ModuleContext,
  kind: FolderKind,
  take: (exports: Exports, file: string) => void,
): Promise<void> {
  for (const folder of ownFolders(context.module.folder, kind)) {
    for (const { file, exports } of await context.code.importAll(folder)) {
      await blaming(file, () => take(exports, file))
    }
  }
}

/** An error about what a file declares is reported in that file, and not in the provider. */
export async function blaming(file: string, work: () => void | Promise<void>): Promise<void> {
  try {
    await work()
  } catch (error) {
    const thrownAt = authorsPlace(error)
    if (error instanceof FluteError && !error.place)
      Object.assign(error, { place: thrownAt?.file === file ? thrownAt : { file } })
    throw error
  }
}
