import { __, modules, type ModuleStatus } from 'flute-cms'

/** The modules, each with its name and description from `<key>.module` in its phrases, if it has them. */
export async function listModules(): Promise<ModuleStatus[]> {
  const translated = (module: ModuleStatus, part: 'name' | 'description'): string => {
    const key = `${module.key}.module.${part}`
    return __(key) === key ? module[part] : __(key)
  }
  return (await modules().list()).map((module) => ({
    ...module,
    name: translated(module, 'name'),
    description: translated(module, 'description'),
  }))
}
