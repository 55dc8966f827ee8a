const OTHER_SCRIPT = /^[^\p{ASCII}\p{sc=Latin}]|^ı$/u

/**
 * The letter that is pressed with Ctrl or ⌘ alone. A Latin layout such as Dvorak goes by what the key
 * types, and any other by where the key is.
 */
export function shortcutOf(event: KeyboardEvent): string | undefined {
  const { key, code, ctrlKey, metaKey, shiftKey, altKey } = event
  if (!(ctrlKey || metaKey) || shiftKey || altKey) return undefined
  return (OTHER_SCRIPT.test(key) ? code.replace('Key', '') : key).toLowerCase()
}
