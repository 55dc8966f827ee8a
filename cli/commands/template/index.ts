import templateCacheClear from './cache-clear.ts'
import templateCompile from './compile.ts'

export default [templateCacheClear, templateCompile]
