import moduleDisable from './disable.ts'
import moduleEnable from './enable.ts'
import moduleInstall from './install.ts'
import moduleList from './list.ts'
import moduleUninstall from './uninstall.ts'
import moduleUpdate from './update.ts'

export default [
  moduleDisable,
  moduleEnable,
  moduleInstall,
  moduleList,
  moduleUninstall,
  moduleUpdate,
]
