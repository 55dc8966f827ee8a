// A test site loads TypeScript, as any site does.
import '../bin/register.js'

export {
  createTestSite,
  type TestFiles,
  type TestSite,
  type TestSiteOptions,
} from './testing/test-site.ts'
export type { TestLiveResponse, TestRequest, TestResponse } from './testing/exchange.ts'
export type { TestUser, TestVisitor } from './testing/test-visitor.ts'
export type { TestLive } from './testing/test-live.ts'
export type { TestForm } from './testing/test-form.ts'
