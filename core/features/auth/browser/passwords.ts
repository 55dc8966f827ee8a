const BUTTON = '[data-reveals]'

/** The ids of the password fields whose text is shown. */
const shown = new Set<string>()

function draw(): void {
  for (const button of document.querySelectorAll(BUTTON)) {
    const input = button.parentElement!.querySelector('input')!
    const type = shown.has(input.id) ? 'text' : 'password'
    button.setAttribute('aria-pressed', String(type === 'text'))
    if (input.type === type) continue
    const { selectionStart, selectionEnd } = input
    input.type = type
    if (input === document.activeElement) input.setSelectionRange(selectionStart, selectionEnd)
  }
}

document.addEventListener('click', ({ target }) => {
  const input = (target as Element).closest?.(BUTTON)?.parentElement!.querySelector('input')
  if (!input) return
  if (!shown.delete(input.id)) shown.add(input.id)
  draw()
})

// A browser would remember the text of a plain field, and suggest it to the next person.
addEventListener(
  'submit',
  () => {
    shown.clear()
    draw()
  },
  true,
)

// A live update puts back what the server rendered.
addEventListener('yoyo:updated', draw)

export {}
