import { can } from 'flute-cms'

/** Error messages, paths and source are for those who look after the site's code. */
export const maySeeCauses = (): boolean => can('modules.manage') || can('themes.manage')
