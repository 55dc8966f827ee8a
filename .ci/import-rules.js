import { existsSync, readFileSync } from 'node:fs'
import path from 'node:path'

const root = path.resolve(import.meta.dirname, '..')

/** The folders of core/, lowest first. A folder imports only from rows above its own. */
const layers = [
  ['kernel'],
  ['cache'],
  ['database', 'i18n', 'assets'],
  ['fields'],
  ['views'],
  ['http', 'components'],
  ['features'],
  ['modules'],
  ['app'],
  ['server', 'check'],
  ['testing'],
]

/** These only list what is elsewhere. */
const LISTS = ['core/index.ts', 'core/testing.ts', 'core/jsx-runtime.ts', 'core/app/features.ts']
const MOST_IMPORTS = 30

/** The folders of core/features/, in the order of the list of features. */
function listedFeatures() {
  const list = readFileSync(path.join(root, 'core/app/features.ts'), 'utf8')
  return [...list.matchAll(/^ {2}(\w+)_FEATURE,/gm)].map(([, name]) =>
    name.toLowerCase().replaceAll('_', '-'),
  )
}

const rowOf = (folder) => layers.findIndex((row) => row.includes(folder))
const segments = (file) => path.relative(root, file).split(path.sep)
const resolved = (from, specifier) => path.resolve(path.dirname(from), specifier)

function importRule(findFault) {
  return {
    meta: { type: 'problem', schema: [] },
    create(context) {
      const check = (node) => {
        const specifier = node.source?.value
        if (typeof specifier !== 'string') return
        const target = specifier.startsWith('.')
          ? segments(resolved(context.filename, specifier))
          : undefined
        const message = findFault(segments(context.filename), target, specifier, node)
        if (message) context.report({ node: node.source, message })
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

function layerFault(file, target, specifier) {
  const [top, folder, ...rest] = file
  if (top !== 'core' || rest.length === 0) return
  if (rowOf(folder) < 0) return `core/${folder} has no row in .ci/import-rules.js.`
  if (specifier.startsWith('flute-cms')) return 'Code in core/ does not import the public doors.'
  if (!target) return
  if (target[0] === 'core' && target[1] === folder)
    return folder === 'features' ? featureFault(file, target) : undefined
  const row = target[0] === 'core' ? rowOf(target[1]) : -1
  if (row < 0 || row >= rowOf(folder)) {
    return `core/${folder} may not import ${target.slice(0, 2).join('/')}: it is no lower layer.`
  }
}

/** The files directly in core/features/ are what every feature is written against, so they come first. */
function featureFault(file, target) {
  const features = listedFeatures()
  const [own, other] = [file, target].map((each) => (each.length > 3 ? each[2] : undefined))
  if (own && !features.includes(own)) return `core/app/features.ts does not list "${own}".`
  if (!other || other === own || (own && features.indexOf(other) < features.indexOf(own))) return
  return `The feature "${other}" does not come before this in core/app/features.ts.`
}

function doorFault([top, key], target) {
  if (!['modules', 'themes'].includes(top) || !target) return
  if (target[0] !== top || target[1] !== key) {
    return `${top}/${key} reaches outside its folder. Import from 'flute-cms' instead.`
  }
}

function ormFault([top, folder], _, specifier) {
  const isProduct = ['core', 'cli', 'modules', 'themes'].includes(top)
  if (isProduct && specifier.startsWith('@mikro-orm/') && `${top}/${folder}` !== 'core/database')
    return 'Only core/database imports the ORM.'
}

const STATIC_IMPORT = /^(?:import|export) (type )?(?:[^'\n{]*|[^'{]*\{[^}]*\} )from '(\.[^']+)'/gm

/** A template calls directives, which render templates, so the engine's types refer to each other. */
const mayCycle = (file, typeOnly) => typeOnly && segments(file).join('/').startsWith('core/views/')

const imported = new Map()

function importsOf(file) {
  if (!imported.has(file)) {
    const text = existsSync(file) ? readFileSync(file, 'utf8') : ''
    const found = [...text.matchAll(STATIC_IMPORT)].flatMap(([, typeOnly, specifier]) =>
      mayCycle(file, typeOnly) ? [] : resolved(file, specifier),
    )
    imported.set(file, found)
  }
  return imported.get(file)
}

function cycleFault(file, target, _, node) {
  const own = path.join(root, ...file)
  if (!target || node.type === 'ImportExpression' || mayCycle(own, node.importKind === 'type'))
    return
  const reached = new Set([path.join(root, ...target)])
  for (const each of reached) for (const next of importsOf(each)) reached.add(next)
  if (reached.has(own)) return `${target.join('/')} leads back to this file.`
}

const fewImports = {
  meta: { type: 'problem', schema: [] },
  create: (context) => ({
    Program({ body }) {
      const extra = body.filter(({ source }) => source)[MOST_IMPORTS]
      if (extra && !LISTS.includes(segments(context.filename).join('/')))
        context.report({
          node: extra,
          message: `More than ${MOST_IMPORTS} imports: split the file.`,
        })
    },
  }),
}

export default {
  rules: {
    layers: importRule(layerFault),
    'public-door': importRule(doorFault),
    'contained-orm': importRule(ormFault),
    'no-cycles': importRule(cycleFault),
    'few-imports': fewImports,
  },
}
