import { modules, type ModuleStatus } from 'flute-cms'

export const listModules = (): Promise<ModuleStatus[]> => modules().list({ translated: true })
