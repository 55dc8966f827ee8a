import { Routes } from '../../http/routing/routes.ts'
import type { Feature } from '../feature.ts'
import { addTimedKind } from '../timetable/timetable.ts'
import movePageRedirects from './migrations/0006-move-page-redirects.ts'
import dropPageRedirects from './migrations/0007-drop-page-redirects.ts'
import followExceptedPages from './migrations/0010-follow-excepted-pages.ts'
import noteHiddenPages from './migrations/0013-note-hidden-pages.ts'
import { HOME_ROUTE, locatePage, PAGES_FALLBACK } from './page-routes.ts'
import { Page, PAGE_ROUTE, publishScheduledPage } from './pages.ts'

/** The pages that admins make, and the home page. */
export const PAGES_FEATURE: Feature = {
  entities: [Page],
  migrations: {
    '0006-move-page-redirects': movePageRedirects,
    '0007-drop-page-redirects': dropPageRedirects,
    '0010-follow-excepted-pages': followExceptedPages,
    '0013-note-hidden-pages': noteHiddenPages,
  },
  register(add) {
    add.addFallback(PAGES_FALLBACK)
    add.addFormerAddresses(PAGE_ROUTE, locatePage)
    addTimedKind(add, PAGE_ROUTE, publishScheduledPage)
  },
  finish: (add) => add.contribute(Routes, (routes) => routes.addUnlessTaken(HOME_ROUTE)),
}
