import generateComponent from './component.ts'
import generateController from './controller.ts'
import generateJob from './job.ts'
import generateMigration from './migration.ts'
import generateModule from './module.ts'
import generateTheme from './theme.ts'
import generateWidget from './widget.ts'

export default [
  generateComponent,
  generateController,
  generateJob,
  generateMigration,
  generateModule,
  generateTheme,
  generateWidget,
]
