import { __ } from '../../i18n/translator.ts'

/** The panel has these phrases too, and a theme may have reworded them there. */
export function recordPhrase(
  name: 'yes' | 'no' | 'taken' | 'in_use',
  parameters?: Record<string, unknown>,
): string {
  const key = `admin.kit.${name}`
  const phrase = __(key, parameters)
  return phrase === key ? __(`messages.record.${name}`, parameters) : phrase
}
