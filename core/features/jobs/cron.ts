import type * as Croner from 'croner'
import { onDemand } from '../../kernel/on-demand.ts'

const croner = onDemand<typeof Croner>('croner')

/** The first time after `moment` that fits a pattern, or null if there is none. Throws if it is no pattern. */
export function nextRun(pattern: string, timeZone: string, moment: Date): Date | null {
  return new (croner().Cron)(pattern, { timezone: timeZone }).nextRun(moment)
}
