// Runs first, and on any Node, so it imports nothing. It says what `engines` in package.json says.
const [major = 0, minor = 0] = process.versions.node.split('.').map(Number)

// These are the versions that can `require()` an ES module.
const isSupported = major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19)

if (!isSupported) {
  console.error(
    `Flute cannot run on Node ${process.versions.node}. Install Node 22.12 or later, or Node 20 from 20.19.`,
  )
  process.exit(1)
}
