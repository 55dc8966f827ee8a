import { defaultExclude, defineConfig } from 'vitest/config'
import { canRun } from './test/support/services.ts'

/** These run again on each database server. */
const DATABASE_FACING = [
  'test/core/{database,cache}/*.test.ts',
  'test/core/features/{auth,jobs,layouts,mail,pages,records,widgets}/*.test.ts',
  'test/core/features/{activity,api,sitemap,tokens}/*.test.ts',
  'test/core/features/search/*.test.ts',
  'test/core/modules/{boundary,life-cycle}.test.ts',
  'test/core/features/history/*.test.ts',
  'test/core/features/references/*.test.ts',
  'test/core/testing/own-world.test.ts',
  'test/cli/generate-resource.test.ts',
  'test/core/http/odd-requests.test.ts',
  'test/modules/account/{account,people,recovery,registration,roles,second-factor,sessions}.test.ts',
  'test/modules/blog/blog.test.ts',
  'test/modules/collections/{collections,options,school}.test.ts',
  'test/modules/menus/menus.test.ts',
  'test/modules/editor/{addresses,two-admins}.test.ts',
  'test/modules/admin/{jobs,kit,records}.test.ts',
]

/** `npm run test:quick` leaves these out. */
const SLOW = [
  // They start a browser, a server or another program.
  '**/*.browser.test.ts',
  'test/cli/**',
  'test/core/{check,server,database/connection,features/backup}/**',
  'test/core/features/jobs/processes.test.ts',
  'test/core/assets/s3.test.ts',
  'test/core/kernel/{redis,written-files}.test.ts',
  'test/core/http/safe-defaults.test.ts',
  'test/{import-rules,public-types}.test.ts',
  // They build a site anew many times, or walk through all of its pages.
  'test/core/cache/model.test.ts',
  'test/core/features/{admin/mistakes,themes/broken-themes,themes/failing-pages}.test.ts',
  'test/core/http/odd-requests.test.ts',
  'test/core/modules/{changing-files,faults,life-cycle}.test.ts',
  'test/modules/admin/{incidents,kit,mail-server,records,site}.test.ts',
  'test/modules/{hidden-things,media/media}.test.ts',
  'test/modules/{account,collections,editor}/**',
  'test/{ported,core/features/{activity,islands,mail,tokens}}/**',
  'test/modules/admin/{activity,jobs,outbox}.test.ts',
  // They wait for time limits, or try many generated cases.
  'test/core/{modules/boundary,features/records/broken-parts}.test.ts',
  'test/core/{components/markdown,database/prepared,views/scanner}.test.ts',
]

const ALL = ['test/**/*.test.ts', 'modules/*/test/**/*.test.ts']

const project = (name, include, exclude = []) => ({
  test: {
    name,
    include,
    exclude: [...defaultExclude, ...exclude],
    env: { TEST_DATABASE: name },
    // Tests load code as a site does, through Flute's own TypeScript hooks and not through Vite.
    execArgv: [
      '--conditions=flute-source',
      '--import',
      new URL('bin/register.js', import.meta.url).href,
    ],
    experimental: { viteModuleRunner: false, nodeLoader: false },
    maxWorkers: 2,
    // A site keeps nothing in the process, so one load of Flute serves many files.
    isolate: false,
    // How long to wait for a server to catch up. It is generous, and no measure of speed.
    expect: { poll: { timeout: 30_000, interval: 100 } },
    testTimeout: 120_000,
    hookTimeout: 90_000,
  },
})

const quickRun = () => ({
  globalSetup: ['test/support/global-setup.ts'],
  projects: [project('sqlite', ALL, SLOW)],
})

const wholeRun = () => ({
  globalSetup: [
    'test/support/skipped.ts',
    'test/support/global-setup.ts',
    'test/support/database-servers.ts',
  ],
  projects: [
    project('sqlite', ALL),
    ...['postgresql', 'mariadb'].filter(canRun).map((name) => project(name, DATABASE_FACING)),
  ],
})

export default defineConfig(({ mode }) => ({ test: mode === 'quick' ? quickRun() : wholeRun() }))
