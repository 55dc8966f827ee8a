const FULL = '.section[data-bleed=full]'

const scheme = (...names: string[]): string =>
  `.section:is(${names.map((name) => `[data-scheme-of=${name}]`).join()})`

const RECOLOURED = scheme('accent', 'dark', 'image')

/** `--section-bleed` is 1 where a region is centred in the window, and 0 beside something else. */
const FRAME = `
  :where(aside, [data-region*=side]),
  :where(body:has([data-region*=side], aside [data-region], main ~ aside, aside ~ main) [data-region=main]) {
    --section-bleed: 0;
  }
  :where(body:has(.region > ${FULL})) { overflow-x: clip }
  .region > .section {
    --bleeds: 0;
    --inset: clamp(1.25rem, 4%, 3rem);
    --space: var(--section-space, clamp(2.5rem, 6vw, 4.5rem));
    container-type: inline-size;
    grid-column: 1 / -1;
    margin-inline: calc(var(--bleeds) * (50% - 50vw));
    padding-block: var(--space);
    padding-inline: calc(var(--bleeds) * (50vw - 50%) + (1 - var(--bleeds)) * var(--inset));
    border-radius: calc((1 - var(--bleeds)) * var(--radius, 0.75rem));
  }
  .region > ${FULL} { --bleeds: var(--section-bleed, 1) }
  .region > .section[data-scheme-of=plain][data-bleed=contained] {
    --inset: 0px;
    padding-block: calc(var(--space) / 2);
  }
  .region > .section[data-spacing=none] { --space: 0px }
  .region > .section[data-spacing=small] { --space: calc(var(--section-space, clamp(2.5rem, 6vw, 4.5rem)) / 2) }
  .region > .section[data-spacing=large] { --space: calc(var(--section-space, clamp(2.5rem, 6vw, 4.5rem)) * 1.75) }
  .region > .section[data-align=center] { text-align: center }
  .section[data-align=center] .prose { margin-inline: auto }
  .section[data-align=center] .prose :is(ul, ol) { list-style-position: inside; padding: 0 }
`

/** The gap is taken back by a margin, so its size must be known. */
const JOINS = `
  .region:has(> ${FULL}) {
    --row-gap: var(--region-row-gap, var(--region-gap, 1.5rem));
    row-gap: var(--row-gap) !important;
  }
  .region > ${FULL} + ${FULL} { --joins: 1 }
  .region > ${FULL} { margin-block-start: calc(var(--joins, 0) * var(--bleeds) * -1 * var(--row-gap)) }
  ${Object.entries({ small: 'width < 44rem', large: 'width >= 44rem' })
    .map(
      ([screen, query]) => `@media (${query}) {
        .region > ${FULL} + [data-hidden-on=${screen}] + ${FULL} { --joins: 1 }
        .region > ${FULL}:nth-child(1 of :not([data-hidden-on=${screen}])) { margin-block-start: 0 }
      }`,
    )
    .join('')}
`

const COLUMNS = `
  :where(.section__inner) {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: calc(var(--region-gap, 1.5rem) * 1.5);
  }
  :where([data-valign=start] > .section__inner) { align-items: start }
  :where([data-valign=center] > .section__inner) { align-items: center }
  :where([data-valign=end] > .section__inner) { align-items: end }
  :where(.section__column) {
    container-type: inline-size;
    display: grid;
    grid-template-columns: repeat(12, minmax(0, 1fr));
    gap: var(--region-gap, 1.5rem) min(var(--region-gap, 1.5rem), 4%);
  }
  .section__column > .region__item { grid-column: 1 / -1 }
  @container (width >= 30rem) {
    .section__column > .region__item { grid-column: span var(--span, 12) }
  }
  @container (width < 40rem) {
    :where(.section__column:empty) { display: none }
  }
  @container (width >= 40rem) {
    :where([data-columns^="1-1"] > .section__inner) { grid-template-columns: 1fr 1fr }
    :where([data-columns="2-1"] > .section__inner) { grid-template-columns: 2fr 1fr }
    :where([data-columns="1-2"] > .section__inner) { grid-template-columns: 1fr 2fr }
    :where([data-columns="1-1-1"] > .section__inner) { grid-template-columns: 1fr 1fr 1fr }
  }
  @container (width >= 56rem) {
    :where([data-columns="1-1-1-1"] > .section__inner) { grid-template-columns: repeat(4, 1fr) }
  }
`

/**
 * A token cannot be made from itself, so the region keeps the site's own. Neither white nor black
 * reads well on a middling accent, so as a background it is pushed to the nearer of dark and light.
 */
const SCHEMES = `
  :where(.region) {
    --site-accent: var(--color-accent, #4f46e5);
    --site-page: var(--color-page, transparent);
  }
  :where(${scheme('soft')}) { --color-page: color-mix(in srgb, var(--site-accent) 6%, var(--site-page)) }
  :where(${scheme('accent')}) {
    --is-light: clamp(0, (l - 0.66) * 1000000, 1);
    --color-page: oklch(from var(--site-accent) calc(min(l, 0.47) * (1 - var(--is-light)) + max(l, 0.78) * var(--is-light)) c h / 1);
    --color-surface: oklch(from var(--color-page) calc(l - 0.06 + 0.12 * var(--is-light)) c h);
    --color-text: oklch(from var(--color-page) calc(1 - 0.88 * var(--is-light)) 0 0);
    --color-muted: color-mix(in srgb, var(--color-text) 90%, var(--color-page));
    --color-accent: var(--color-text);
    --color-on-accent: var(--color-page);
    --color-link: var(--color-text);
    --color-success: var(--color-text);
    --color-warning: var(--color-text);
    --color-error: var(--color-text);
  }
  :where(${scheme('dark', 'image')}) {
    color-scheme: dark;
    --color-page: oklch(from var(--site-accent) 0.23 min(c, 0.025) h / 1);
    --color-surface: oklch(from var(--site-accent) 0.28 min(c, 0.025) h / 1);
    --color-text: #fff;
    --color-muted: #c9ccd3;
    --color-accent: oklch(from var(--site-accent) max(l, 0.78) c h / 1);
    --color-on-accent: #000;
    --color-link: var(--color-accent);
  }
  :where(${RECOLOURED}) {
    --color-line: color-mix(in srgb, var(--color-text) 22%, transparent);
    --color-tint: color-mix(in srgb, var(--color-text) 7%, transparent);
    --card-background: var(--color-surface);
  }
  .region > ${scheme('soft', 'accent', 'dark', 'image')} { background: var(--color-page) }
  .region > ${RECOLOURED} { color: var(--color-text) }
  div:where(${RECOLOURED}) :is(h1, h2, h3, h4, h5, h6, p, li) { color: inherit }
  div:where(${RECOLOURED}) a { color: var(--color-link) }
`

/** Each overlay leaves a contrast of 4.5 over the worst image: pure white, or for the light one pure black. */
const IMAGES = `
  :where(${scheme('image')}) {
    --overlay: rgb(0 0 0 / 60%);
    --color-muted: #f2f2f2;
    --color-link: var(--color-text);
    --color-tint: rgb(0 0 0 / 25%);
  }
  :where(.section[data-overlay=darker]) { --overlay: rgb(0 0 0 / 78%) }
  :where(.section[data-overlay=accent]) { --overlay: oklch(from var(--site-accent) 0.26 min(c, 0.12) h / 76%) }
  :where(.section[data-overlay=light]) {
    color-scheme: light;
    --overlay: rgb(255 255 255 / 80%);
    --color-page: #fff;
    --color-surface: #fff;
    --color-text: #111;
    --color-muted: #3a3d44;
    --color-accent: oklch(from var(--site-accent) min(l, 0.42) c h / 1);
    --color-on-accent: #fff;
    --color-tint: rgb(255 255 255 / 40%);
  }
  .region > ${scheme('image')} { position: relative; isolation: isolate }
  .section > .section__image, .region > ${scheme('image')}::after {
    position: absolute;
    z-index: -1;
    inset: 0;
    width: 100%;
    height: 100%;
    margin: 0;
    border-radius: inherit;
    object-fit: cover;
  }
  .region > ${scheme('image')}:has(.region__item)::after { content: ""; background: var(--overlay) }
  .region > ${scheme('image')}:not(:has(.region__item)) { min-height: 16rem }
`

/** Sections, for any theme. The tokens of a scheme have no weight, so a theme's own win. */
export const SECTION_STYLES = [FRAME, JOINS, COLUMNS, SCHEMES, IMAGES]
  .join('')
  .replace(/\s*([{};])\s*/g, '$1')
  .replace(/\s+/g, ' ')
