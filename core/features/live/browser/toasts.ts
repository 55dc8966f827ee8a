import { settings } from './elements.ts'

const SHOWN_FOR = 5500

function toastList(): HTMLElement {
  const list = document.querySelector<HTMLElement>('.flute-toasts') ?? document.createElement('div')
  list.className = 'flute-toasts'
  list.setAttribute('aria-live', 'polite')
  if (!list.isConnected) document.body.append(list)
  // In the top layer, and last there, so that an open dialog does not cover it.
  list.popover = 'manual'
  list.togglePopover?.(false)
  list.togglePopover?.(true)
  return list
}

/** Shows a message. A lasting one stays until it is dismissed, and is not shown twice. */
export function showToast(
  type: string,
  message: string,
  lasting = false,
  link?: { href: string; text: string },
): HTMLElement {
  const list = toastList()
  for (const earlier of list.querySelectorAll('span'))
    if (earlier.textContent === message) earlier.parentElement!.remove()
  const toast = list.appendChild(document.createElement('div'))
  toast.className = `flute-toast flute-toast--${type}`
  toast.setAttribute('role', type === 'error' ? 'alert' : 'status')
  toast.appendChild(document.createElement('span')).textContent = message
  if (link) Object.assign(toast.appendChild(document.createElement('a')), link)
  if (lasting) {
    const button = toast.appendChild(document.createElement('button'))
    button.textContent = settings.dismiss
    button.addEventListener('click', () => toast.remove())
  } else setTimeout(() => toast.remove(), SHOWN_FOR)
  return toast
}
