import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts', 'modules/*/test/**/*.test.ts'],
    // Tests load code as a site does, through Flute's own TypeScript hooks and not through Vite.
    execArgv: ['--import', new URL('bin/register.js', import.meta.url).href],
    experimental: { viteModuleRunner: false, nodeLoader: false },
    maxWorkers: 2,
    // A site keeps nothing in the process, so one load of Flute serves many files.
    isolate: false,
    // How long to wait for a server to catch up. It is generous, and no measure of speed.
    expect: { poll: { timeout: 30_000, interval: 100 } },
    testTimeout: 90_000,
    hookTimeout: 90_000,
  },
})
