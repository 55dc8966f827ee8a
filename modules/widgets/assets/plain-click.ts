/** With a key held, a click asks for a new tab or a download. The page editor cancels clicks on links. */
export const isPlainClick = (event: MouseEvent): boolean =>
  !(event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey)
