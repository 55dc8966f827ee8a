import './scripts/dialogs.ts'
import './scripts/pickers.ts'
import './scripts/markdown-tools.ts'
import './scripts/unsaved.ts'
