import type { ModuleMigration } from '../app/migrations.ts'
import { Assets } from '../assets/assets.ts'
import { kindOf } from '../assets/compile-asset.ts'
import { Components } from '../components/components.ts'
import { Hooks } from '../components/hooks/hooks.ts'
import { assertThemeCompiles } from '../features/themes/theme-health.ts'
import { Phrases } from '../i18n/phrases.ts'
import type { Container } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import { isFolder } from '../kernel/files.ts'
import { foldersOf } from '../kernel/names/folders.ts'
import { Names } from '../kernel/names/names.ts'
import { didYouMean } from '../kernel/nearest.ts'
import { describeError, type Problem } from '../kernel/problem.ts'
import type { Plan } from '../modules/plan.ts'
import { Views } from '../views/views.ts'
import { entityChanges } from './entity-changes.ts'

export function migrationWarnings(migrations: ModuleMigration[]): Problem[] {
  return migrations
    .filter(({ state }) => state === 'pending')
    .map(({ module, name }) => ({
      type: 'W_MIGRATION',
      message: `The migration ${name} of "${module}" has not been run.`,
      hint: '"flute migrate" runs it.',
    }))
}

/** Tables and columns that a module's entities need, and that none of its migrations makes. */
export async function entityWarnings({ catalog, order }: Plan): Promise<Problem[]> {
  const warnings: Problem[] = []
  for (const { module } of order) {
    const folder = foldersOf(module.folder, 'entities')[0]!
    if (module.origin === 'bundled' || !isFolder(folder)) continue
    // Migrations in the SQL of a database server cannot be played on SQLite, and so cannot be judged.
    const changes = await entityChanges(catalog, module).catch(() => undefined)
    const missing = (changes?.up ?? []).flatMap(({ table, calls }) =>
      calls.at(-1)![0] === 'create'
        ? table
        : calls.flatMap(([method, column]) => (method === 'addColumn' ? `${table}.${column}` : [])),
    )
    if (missing.length === 0) continue
    warnings.push({
      type: 'W_MIGRATION',
      message: `No migration of "${module.key}" makes what its entities need: ${missing.join(', ')}.`,
      hint: `"flute generate:migration ${module.key}" writes one.`,
      file: folder,
    })
  }
  return warnings
}

export function phraseWarnings(container: Container): Problem[] {
  return container
    .get(Phrases)
    .gaps()
    .map(({ locale, file, keys }) => ({
      type: 'W_PHRASE',
      message: `These phrases are missing from "${locale}": ${keys.join(', ')}.`,
      file,
      hint: 'Translate them, or take that language out of app.locales.',
    }))
}

/** Entries whose view or component is not there. */
export function hookErrors(container: Container): Problem[] {
  const [hooks, components, { finder }] = [
    container.get(Hooks),
    container.get(Components),
    container.get(Views),
  ]
  return hooks.names().flatMap((hook) =>
    hooks.entries(hook).flatMap(({ name, owner, view, component, field, enabled }) => {
      if (!enabled || field || (view ? finder.find(view) : components.has(component!))) return []
      const problem = describeError(view ? finder.missing(view) : components.missing(component!))
      return {
        ...problem,
        message: `The entry "${name}" of "${owner}" at the hook "${hook}" is wrong. ${problem.message}`,
      }
    }),
  )
}

/** Entries at a hook that no template has, when its name is close to one that does. */
export function hookWarnings(container: Container, offered: string[]): Problem[] {
  const hooks = container.get(Hooks)
  return hooks.names().flatMap((hook) => {
    const [entry] = hooks.entries(hook)
    // A form's hook is in no template.
    const hint =
      !hook.endsWith('.form') &&
      !offered.some((name) => `${hook}.`.startsWith(`${name}.`)) &&
      didYouMean(hook, offered)
    return entry && hint
      ? {
          type: 'W_HOOK',
          message: `"${entry.owner}" adds to the hook "${hook}", which no template has.`,
          hint,
        }
      : []
  })
}

/** Styles and scripts that do not compile: the theme's, those on every page, and `named`. */
export async function assetErrors(container: Container, named: string[]): Promise<Problem[]> {
  const assets = container.get(Assets)
  const sources = new Set([...assets.siteWide.map(({ locate }) => locate()), ...named])
  const builds = [...sources]
    .filter((file) => kindOf(file) !== 'file')
    .map((file) => assets.serve(file).then(({ fault }) => fault))
  const faults = await Promise.all(
    [...builds, assertThemeCompiles(container, true)].map((each) => each.catch((error) => error)),
  )
  // Faults in the layout itself are the template checker's to report.
  return faults
    .filter((fault) => fault instanceof FluteError && fault.code === 'E_ASSET_COMPILE')
    .map(describeError)
}

/** Names that Flute has added since its first release, and that this site was using already. */
export function nameWarnings(container: Container): Problem[] {
  return container.get(Names).yielded.map(({ what, from, to }) => ({
    type: 'W_NAME',
    message: `"${to}" has ${what}, so that of "${from}" is left out.`,
    hint: 'Nothing needs doing. To have both, rename yours.',
  }))
}
