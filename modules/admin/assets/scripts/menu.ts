// In a low window, the link of the present screen may lie below the menu's edge.
const menu = document.querySelector('.panel__menu .menu')
const current = menu?.querySelector('[aria-current]')
if (menu && current) {
  const { bottom, height } = current.getBoundingClientRect()
  const hidden = bottom - menu.getBoundingClientRect().bottom
  if (hidden > 0) menu.scrollTop += hidden + height
}

export {}
