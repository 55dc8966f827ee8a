/** Files of the module `demo`, as they are written: an island may not import flute-cms. */
export const inDemo = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`modules/demo/${name}`, text]))

export const COUNTER = `import { useEffect, useId, useState } from 'preact/hooks'
export default function Counter({ start = 0, label = 'n' }) {
  const [count, setCount] = useState(Number(start))
  useEffect(() => {
    document.body.classList.add('alive-' + label)
    return () => document.body.classList.remove('alive-' + label)
  }, [label])
  return <button class="counter" id={useId()} onClick={() => setCount(count + 1)}>{label} {count}</button>
}`
