import { config, type FieldSchema, locale, type Placement } from 'flute-cms'
import { rolesField } from './roles-field.ts'

type Values = Record<string, unknown>
type Visibility = NonNullable<Placement['visibility']>

/** These names start with a mark that tells them from a widget's own settings. */
export const isVisibilityField = (name: string): boolean => name.startsWith('_')

export const VISIBILITY_FIELDS: FieldSchema = {
  _audience: {
    type: 'select',
    label: 'editor.visibility.audience',
    options: {
      all: 'editor.visibility.all',
      guests: 'editor.visibility.guests',
      users: 'editor.visibility.users',
    },
  },
  _roles: rolesField(),
  _locales: {
    type: 'multiselect',
    label: 'editor.visibility.locales',
    options: () =>
      config<string[]>('app.locales').map((code) => [
        code,
        new Intl.DisplayNames(locale(), { type: 'language' }).of(code)!,
      ]),
  },
  _hiddenOn: {
    type: 'select',
    label: 'editor.visibility.screens',
    options: {
      none: 'editor.visibility.any_screen',
      small: 'editor.visibility.small',
      large: 'editor.visibility.large',
    },
  },
  _except: {
    type: 'textarea',
    label: 'editor.visibility.except',
    help: 'editor.visibility.except_help',
    max: 2000,
  },
}

export function visibilityValues({
  audience,
  roles,
  locales,
  hiddenOn,
  except = [],
}: Visibility = {}): Values {
  return {
    _audience: audience,
    _roles: roles,
    _locales: locales,
    _hiddenOn: hiddenOn,
    _except: except.join('\n'),
  }
}

/** A placement's visibility with some of those fields changed. What limits nothing is left out. */
export function changedVisibility(
  visibility: Visibility | undefined,
  changes: Values,
): Visibility | undefined {
  const changed = Object.entries(changes).filter(([name]) => isVisibilityField(name))
  const lines = (text: unknown): string[] =>
    String(text)
      .split('\n')
      .map((line) => line.trim())
      .filter(Boolean)
  const all = {
    ...visibility,
    ...Object.fromEntries(
      changed.map(([name, value]) => [name.slice(1), name === '_except' ? lines(value) : value]),
    ),
  }
  const limits = Object.entries(all).filter(
    ([, value]) => value.length > 0 && !['all', 'none'].includes(value as string),
  )
  return limits.length > 0 ? Object.fromEntries(limits) : undefined
}
