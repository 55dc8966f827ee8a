// A test site loads TypeScript, as any site does.
import '../bin/register.js'
import { allowReadsWithoutSite } from './kernel/variables/env.ts'
import { explainMocks } from './testing/replaced-services.ts'
import {
  openTestSite,
  type RunCommand,
  type TestSite,
  type TestSiteOptions,
} from './testing/test-site.ts'

allowReadsWithoutSite()
explainMocks()

/**
 * Boots a throw-away site. Close it when the test ends.
 * @example
 * const site = await createTestSite({ modules: ['shop'] })
 * expect((await site.get('/shop')).status).toBe(200)
 */
export function createTestSite(options: TestSiteOptions = {}): Promise<TestSite> {
  return openTestSite(options, async (app, words) => {
    // The cast keeps cli/ out of the declarations, which are built from core/ alone.
    const { runOn }: { runOn: RunCommand } = await import('../cli/main.ts' as string)
    return runOn(app, words)
  })
}

export type { TestFiles, TestSite, TestSiteOptions } from './testing/test-site.ts'
export type { TestCommandResult } from './testing/captured-output.ts'
export type { TestLiveResponse, TestRequest, TestResponse } from './testing/exchange.ts'
export type { TestMail } from './features/mail/watch-mail.ts'
export type { TestUser, TestVisitor } from './testing/test-visitor.ts'
export type { TestLive } from './testing/test-live.ts'
export type { TestForm } from './testing/test-form.ts'
