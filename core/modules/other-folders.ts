// What a module has in PHP Flute's folders and spellings. It is loaded after all that modules have in
// Flute's own, so it takes no name from them, and what a module has added by hand is known by then.
import { kebabCase } from 'change-case'
import { addComponentsOf } from '../components/component-files.ts'
import { Components } from '../components/components.ts'
import { isWidget } from '../features/widgets/define-widget.ts'
import { definitionOfWidget, isWidgetClass } from '../features/widgets/widget-class.ts'
import { Widgets } from '../features/widgets/widgets.ts'
import { routesOf } from '../http/routing/decorators.ts'
import { MiddlewareTable } from '../http/routing/middleware.ts'
import { Route, type RouteDeclaration } from '../http/routing/route.ts'
import { Routes } from '../http/routing/routes.ts'
import { loadPhraseCode } from '../i18n/phrase-code.ts'
import { Phrases } from '../i18n/phrases.ts'
import type { Exports } from '../kernel/code-loader.ts'
import { FluteError } from '../kernel/errors.ts'
import { isFolder, listFiles } from '../kernel/files.ts'
import { tolerate } from '../kernel/mistakes/tolerate.ts'
import { CODE_FILE, foldersOf, otherFolders } from '../kernel/names/folders.ts'
import { keySchema } from '../kernel/packages.ts'
import { Views } from '../views/views.ts'
import type { ModuleContext } from './module-context.ts'
import { Plan } from './plan.ts'

export async function loadOtherFolders(context: ModuleContext): Promise<void> {
  const { wanted } = context
  if (wanted.has('i18n')) await loadPhrases(context)
  if (wanted.has('controllers')) await loadControllers(context)
  if (wanted.has('components')) await loadComponents(context)
  if (wanted.has('widgets')) await loadWidgets(context)
}

/** Gives a namespace a folder of views; the module's usual ones unless `name` is given. */
export function mountViews(context: ModuleContext, name?: string, written = context.key): void {
  const { container, key, module } = context
  const namespace = written === key ? key : kebabCase(written)
  const isAnothers = namespace !== key && container.get(Plan).records.has(namespace)
  if (isAnothers || !keySchema.safeParse(namespace).success) {
    throw new FluteError('E_CONFLICT', `"${key}" cannot have the namespace "${written}".`, {
      hint: `Leave it out, and the views are named ${key}::….`,
    })
  }
  if (name !== undefined && !isFolder(context.path(name))) {
    throw new FluteError('E_FILE_MISSING', `"${key}" has no folder "${name}".`, {
      hint: 'The path starts at its folder, as in Resources/views.',
    })
  }
  context.wanted.add('views')
  const folders = name === undefined ? foldersOf(module.folder, 'views') : [context.path(name)]
  // The templates of its components go by the module's key.
  for (const each of [key, namespace]) container.get(Views).finder.addModule(each, folders)
}

async function loadPhrases({ container, code, key, module }: ModuleContext): Promise<void> {
  const phrases = container.get(Phrases)
  for (const folder of foldersOf(module.folder, 'i18n')) {
    await tolerate(folder, () => phrases.add(folder, key))
    await loadPhraseCode(phrases, code, folder, key)
  }
}

function loadControllers(context: ModuleContext): Promise<void> {
  const { container, key, module, registrar } = context
  return eachFile(context, otherFolders(module.folder, 'controllers'), (exports, file) => {
    const { all } = container.get(Routes)
    const isRouted = ({ controller, action }: RouteDeclaration): boolean =>
      all.some(({ declared }) => declared.controller === controller && declared.action === action)
    const routes = [...new Set(Object.values(exports))].flatMap(routesOf)
    for (const route of routes.filter((each) => !isRouted(each))) {
      container.get(MiddlewareTable).pipelineOf(new Route(route, key))
      registrar.addRoute({ ...route, file })
    }
  })
}

function loadComponents(context: ModuleContext): Promise<void> {
  const components = context.container.get(Components)
  const folders = otherFolders(context.module.folder, 'components')
  return eachFile(context, folders, (exports, file, folder) =>
    addComponentsOf(components, context.key, folder, file, components.notAdded(exports)),
  )
}

function loadWidgets(context: ModuleContext): Promise<void> {
  const widgets = context.container.get(Widgets)
  return eachFile(context, foldersOf(context.module.folder, 'widgets'), (exports, file) => {
    for (const value of Object.values(exports)) {
      if (widgets.hasTaken(value)) continue
      const defined = isWidget(value) ? value : undefined
      const widget = isWidgetClass(value) ? definitionOfWidget(() => new value()) : defined
      if (widget && widgets.find(widget.name)?.owner !== context.key) widgets.register(widget, file)
    }
  })
}

async function eachFile(
  { code }: ModuleContext,
  folders: string[],
  take: (exports: Exports, file: string, folder: string) => void,
): Promise<void> {
  for (const folder of folders) {
    for (const file of listFiles(folder, CODE_FILE))
      await tolerate(file, async () => take(await code.import(file), file, folder))
  }
}
