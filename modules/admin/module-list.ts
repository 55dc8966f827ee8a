import { modules, type ModuleStatus } from 'flute-cms'

export const listModules = (): Promise<ModuleStatus[]> => modules().list({ translated: true })

/** The names of the modules that should be running and are not, so that nothing of theirs can be searched. */
export async function modulesOutOfReach(): Promise<string[]> {
  return (await listModules())
    .filter(({ state, installedVersion }) => installedVersion && /^(failed|blocked)$/.test(state))
    .map(({ name }) => name)
}
