// A classic script, which runs before the page's inline ones. Their calls wait for the module.
window.Yoyo ??= (() => {
  const whenReady = <Result>(work: () => Result): Promise<Result> =>
    new Promise((done) => addEventListener('yoyo:ready', () => done(work()), { once: true }))
  return {
    on(...args) {
      const listening = whenReady(() => window.Yoyo.on(...args))
      return () => void listening.then((stop) => stop())
    },
    emit: (...args) => void whenReady(() => window.Yoyo.emit(...args)),
    emitTo: (...args) => void whenReady(() => window.Yoyo.emitTo(...args)),
    notify: async (...args) => await whenReady(() => window.Yoyo.notify(...args)),
    call: async (...args) => await whenReady(() => window.Yoyo.call(...args)),
  }
})()
