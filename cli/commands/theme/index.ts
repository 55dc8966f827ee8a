import themeActivate from './activate.ts'
import themeDiff from './diff.ts'
import themeList from './list.ts'
import themeOverride from './override.ts'
import themeSettings from './settings.ts'

export default [themeActivate, themeDiff, themeList, themeOverride, themeSettings]
