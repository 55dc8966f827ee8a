// A test site loads TypeScript, as any site does.
import '../bin/register.js'

export {
  createTestSite,
  type TestFiles,
  type TestSite,
  type TestSiteOptions,
} from './testing/test-site.ts'
export type { TestRequest, TestResponse } from './testing/exchange.ts'
export type { TestUser, TestVisitor } from './testing/test-visitor.ts'
export type { TestLive, TestLiveResponse } from './testing/test-live.ts'
