import type { Command } from './command.ts'
import backup from './commands/backup.ts'
import cacheClear from './commands/cache-clear.ts'
import check from './commands/check.ts'
import componentList from './commands/component-list.ts'
import dev from './commands/dev.ts'
import generateCommands from './commands/generate/index.ts'
import hookList from './commands/hook-list.ts'
import jobCommands from './commands/job/index.ts'
import layoutCommands from './commands/layout/index.ts'
import mailTest from './commands/mail-test.ts'
import migrateCommands from './commands/migrate/index.ts'
import moduleCommands from './commands/module/index.ts'
import newSite from './commands/new.ts'
import restore from './commands/restore.ts'
import routeList from './commands/route-list.ts'
import searchRebuild from './commands/search-rebuild.ts'
import serve from './commands/serve.ts'
import templateCommands from './commands/template/index.ts'
import themeCommands from './commands/theme/index.ts'
import tokenCommands from './commands/token/index.ts'
import userCommands from './commands/user/index.ts'
import viewWhich from './commands/view-which.ts'
import widgetCommands from './commands/widget/index.ts'
import work from './commands/work.ts'

/** Flute's own commands, in the order that help lists them. */
export const COMMANDS = [
  newSite,
  backup,
  restore,
  cacheClear,
  check,
  componentList,
  dev,
  ...generateCommands,
  hookList,
  ...jobCommands,
  ...layoutCommands,
  mailTest,
  ...migrateCommands,
  ...moduleCommands,
  routeList,
  searchRebuild,
  serve,
  ...templateCommands,
  ...themeCommands,
  ...tokenCommands,
  ...userCommands,
  viewWhich,
  ...widgetCommands,
  work,
] as Command[]
