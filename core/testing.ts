// A test site loads TypeScript, as any site does.
import '../bin/register.js'

export {
  createTestSite,
  type TestFiles,
  type TestSite,
  type TestSiteOptions,
} from './site/test-site.ts'
export type { TestRequest, TestResponse, TestUser, TestVisitor } from './site/test-visitor.ts'
export type { TestLive, TestLiveResponse } from './site/test-live.ts'
