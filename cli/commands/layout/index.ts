import layoutExport from './export.ts'
import layoutImport from './import.ts'

export default [layoutExport, layoutImport]
