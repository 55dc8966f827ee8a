import widgetList from './list.ts'
import widgetPlace from './place.ts'

export default [widgetList, widgetPlace]
