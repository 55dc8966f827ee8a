/** The element of a placement, in the page that is being edited. */
export const itemOf = (page: Document, id: string): HTMLElement | null =>
  page.querySelector(`[data-placement="${CSS.escape(id)}"]`)
