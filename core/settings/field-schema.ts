import { z } from 'zod'
import { messageOf } from '../kernel/errors.ts'
import { assertSchema } from './field-values.ts'
import type { Field } from './fields.ts'

/** A field as a manifest spells it. */
export const manifestField = z
  .looseObject({ type: z.string(), label: z.string() })
  .superRefine((field, context) => {
    try {
      assertSchema({ [field.label]: field as Field }, 'this manifest')
    } catch (error) {
      context.addIssue({ code: 'custom', message: messageOf(error).replace(/\.$/, '') })
    }
  })
