import generateComponent from './component.ts'
import generateMigration from './migration.ts'
import generateModule from './module.ts'
import { generateController, generateJob, generateWidget } from './parts.ts'
import generateResource from './resource/command.ts'
import generateTheme from './theme.ts'

export default [
  generateComponent,
  generateController,
  generateJob,
  generateMigration,
  generateModule,
  generateResource,
  generateTheme,
  generateWidget,
]
