export {}

const MENU = '#panel-menu'
const TOKEN = 'input[name="_token"]'

/** Brings the menu and the forms' token up to date. Loading the page anew would lose what is typed in it. */
async function refresh(): Promise<void> {
  const response = await fetch(location.href)
  const fresh = new DOMParser().parseFromString(await response.text(), 'text/html')
  if (!response.ok) return
  const menu = fresh.querySelector(MENU)
  const token = fresh.querySelector<HTMLInputElement>(TOKEN)?.value
  if (menu) document.querySelector(MENU)?.replaceChildren(...menu.childNodes)
  if (token)
    for (const input of document.querySelectorAll<HTMLInputElement>(TOKEN)) input.value = token
}

addEventListener('panel:outdated', () => void refresh().catch(console.warn))
