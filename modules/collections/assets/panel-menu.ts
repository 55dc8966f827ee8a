export {}

// The panel's menu has an entry for each collection, which a save renames and a deletion removes.
const change = document.querySelector('form[data-unsaved-warning]') ? 'form:saved' : 'yoyo:updated'

addEventListener(change, () => dispatchEvent(new Event('panel:outdated')))
