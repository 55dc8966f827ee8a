export const TEMPLATE_SPELLINGS = {
  /** In lower case. */
  directive: {
    aware: 'Share values with @inject and $context.',
    choice: "Write @t('key', { count }).",
    dd: 'Write {{ inspect(value) }}.',
    dump: 'Write {{ inspect(value) }}.',
    env: 'Test a setting with @if(config(…)).',
    layout: 'Write @extends(…).',
    production: 'Test a setting with @if(config(…)).',
    session: "Write @if(session('key')).",
    set: 'Write @let(name = value).',
    super: 'Write @parent.',
  },
}
