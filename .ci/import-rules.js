import path from 'node:path'

const root = path.resolve(import.meta.dirname, '..')

/** The folders of core/, lowest first. A folder imports only from rows above its own. */
const layers = [
  ['kernel'],
  ['cache'],
  ['database', 'i18n', 'assets', 'fields'],
  ['views'],
  ['http', 'components'],
  ['features'],
  ['modules'],
  ['app'],
  ['server', 'check'],
  ['testing'],
]

const rowOf = (folder) => layers.findIndex((row) => row.includes(folder))
const segments = (file) => path.relative(root, file).split(path.sep)

function importRule(findFault) {
  return {
    meta: { type: 'problem', schema: [] },
    create(context) {
      const check = ({ source }) => {
        if (typeof source?.value !== 'string') return
        const target = source.value.startsWith('.')
          ? segments(path.resolve(path.dirname(context.filename), source.value))
          : undefined
        const message = findFault(segments(context.filename), target, source.value)
        if (message) context.report({ node: source, message })
      }
      return {
        ImportDeclaration: check,
        ImportExpression: check,
        ExportAllDeclaration: check,
        ExportNamedDeclaration: check,
      }
    },
  }
}

function layerFault([top, folder, ...rest], target, specifier) {
  if (top !== 'core' || rest.length === 0) return
  if (rowOf(folder) < 0) return `core/${folder} has no row in .ci/import-rules.js.`
  if (specifier.startsWith('flute-cms')) return 'Code in core/ does not import the public doors.'
  if (!target || (target[0] === 'core' && target[1] === folder)) return
  const row = target[0] === 'core' ? rowOf(target[1]) : -1
  if (row < 0 || row >= rowOf(folder)) {
    return `core/${folder} may not import ${target.slice(0, 2).join('/')}: it is no lower layer.`
  }
}

function doorFault([top, key], target) {
  if (!['modules', 'themes'].includes(top) || !target) return
  if (target[0] !== top || target[1] !== key) {
    return `${top}/${key} reaches outside its folder. Import from 'flute-cms' instead.`
  }
}

export default { rules: { layers: importRule(layerFault), 'public-door': importRule(doorFault) } }
