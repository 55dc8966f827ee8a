import type { Command } from './command.ts'
import backup from './commands/backup.ts'
import cacheClear from './commands/cache-clear.ts'
import check from './commands/check.ts'
import componentList from './commands/component-list.ts'
import dev from './commands/dev.ts'
import generateComponent from './commands/generate-component.ts'
import generateController from './commands/generate-controller.ts'
import generateMigration from './commands/generate-migration.ts'
import generateModule from './commands/generate-module.ts'
import generateTheme from './commands/generate-theme.ts'
import generateWidget from './commands/generate-widget.ts'
import hookList from './commands/hook-list.ts'
import layoutExport from './commands/layout-export.ts'
import layoutImport from './commands/layout-import.ts'
import migrate from './commands/migrate.ts'
import migrateRollback from './commands/migrate-rollback.ts'
import migrateStatus from './commands/migrate-status.ts'
import moduleDisable from './commands/module-disable.ts'
import moduleEnable from './commands/module-enable.ts'
import moduleInstall from './commands/module-install.ts'
import moduleList from './commands/module-list.ts'
import moduleUninstall from './commands/module-uninstall.ts'
import moduleUpdate from './commands/module-update.ts'
import newSite from './commands/new.ts'
import restore from './commands/restore.ts'
import routeList from './commands/route-list.ts'
import serve from './commands/serve.ts'
import templateCacheClear from './commands/template-cache-clear.ts'
import templateCompile from './commands/template-compile.ts'
import themeActivate from './commands/theme-activate.ts'
import themeDiff from './commands/theme-diff.ts'
import themeList from './commands/theme-list.ts'
import themeOverride from './commands/theme-override.ts'
import themeSettings from './commands/theme-settings.ts'
import userCreate from './commands/user-create.ts'
import userPassword from './commands/user-password.ts'
import viewWhich from './commands/view-which.ts'
import widgetList from './commands/widget-list.ts'
import widgetPlace from './commands/widget-place.ts'

/** Flute's own commands, in the order that help lists them. */
export const COMMANDS = [
  newSite,
  backup,
  restore,
  cacheClear,
  check,
  componentList,
  dev,
  generateComponent,
  generateController,
  generateMigration,
  generateModule,
  generateTheme,
  generateWidget,
  hookList,
  layoutExport,
  layoutImport,
  migrate,
  migrateRollback,
  migrateStatus,
  moduleDisable,
  moduleEnable,
  moduleInstall,
  moduleList,
  moduleUninstall,
  moduleUpdate,
  routeList,
  serve,
  templateCacheClear,
  templateCompile,
  themeActivate,
  themeDiff,
  themeList,
  themeOverride,
  themeSettings,
  userCreate,
  userPassword,
  viewWhich,
  widgetList,
  widgetPlace,
] as Command[]
