import type { Router } from 'flute-cms'

export default function routes(router: Router): void {
  router.view('/profile', 'account::pages.profile').name('profile').middleware('auth')
}
