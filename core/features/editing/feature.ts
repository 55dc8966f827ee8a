import type { RequestStep } from '../../http/steps/request-steps.ts'
import type { Feature } from '../feature.ts'
import { addEditButton } from './edit-button.ts'
import { LAYOUT_FIELD, previewLayouts } from './layout-preview.ts'

const EDIT_BUTTON_STEP: RequestStep = {
  name: 'edit button',
  skippable: {},
  async run({ scope, request }, next) {
    await next()
    await addEditButton(scope, request)
  },
}

const LAYOUT_PREVIEW_STEP: RequestStep = {
  name: 'layout preview',
  skippable: { parameters: [LAYOUT_FIELD] },
  run: ({ scope, request, context }, next) =>
    context.querystring ? previewLayouts(scope, request).then(next) : next(),
}

/** What the page editor needs of the site itself: the button that opens it, and previews of drafts. */
export const EDITING_FEATURE: Feature = {
  register(add) {
    add.addStep(EDIT_BUTTON_STEP, 'theme notice')
    add.addStep(LAYOUT_PREVIEW_STEP, 'route')
  },
}
