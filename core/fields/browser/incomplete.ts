/** What a live form sends for a control that is half filled in, and which a browser calls empty. */
export const INCOMPLETE = '(incomplete)'
