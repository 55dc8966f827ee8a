import { readFileSync } from 'node:fs'
import { stackOf } from '../../kernel/logs.ts'
import { packageFile } from '../../kernel/paths.ts'
import { describeError, formatPlace } from '../../kernel/problem.ts'
import { escapeHtml } from '../../views/markup.ts'
import type { Request } from '../request.ts'

// These pages use no template, because a template may be the very thing that is broken.
function page(title: string, content: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="data:,">
<style>${readFileSync(packageFile('core/http/errors/error-pages.css'), 'utf8')}</style>
</head>
<body><main>${content}</main></body>
</html>`
}

export function plainErrorPage(status: number, title: string, message: string): string {
  return page(
    title,
    `<p class="kind">${status}</p><h1>${escapeHtml(title)}</h1><p>${escapeHtml(message)}</p>`,
  )
}

/** What a developer sees in place of a page that failed. */
export function debugPage(error: unknown, request: Request): string {
  const problem = describeError(error)
  const lines = (problem.context?.split('\n') ?? []).map((line) => {
    const kind = line.startsWith('>') ? 'at' : /^\s+\|/.test(line) ? 'caret' : 'near'
    return `<span class="${kind}">${escapeHtml(line)}</span>`
  })
  const parts = [
    `<p class="kind">${escapeHtml(`${problem.type} · ${request.method} ${request.path}`)}</p>`,
    `<h1>${escapeHtml(problem.message)}</h1>`,
    problem.hint && `<p class="hint">${escapeHtml(problem.hint)}</p>`,
    problem.file &&
      `<figure><figcaption>${escapeHtml(formatPlace(problem))}</figcaption><pre tabindex="0">${lines.join('')}</pre></figure>`,
    `<details><summary>Stack trace</summary><pre tabindex="0">${escapeHtml(stackOf(error) ?? '')}</pre></details>`,
  ]
  return page(problem.message, parts.filter(Boolean).join('\n'))
}
