import {
  __,
  BaseController,
  can,
  Get,
  incidents,
  jobs,
  Middleware,
  type ModuleStatus,
  type Problem,
  references,
  records,
  rep,
  type Reply,
  resources,
  route,
  themes,
  type ThemeStatus,
  view,
} from 'flute-cms'
import { maySeeCauses } from '../causes.ts'
import { overdueWarning } from '../job-times.ts'
import { lookInto } from '../look-into.ts'
import { mailReport } from '../mail-report.ts'
import { listModules } from '../module-list.ts'

interface Trouble {
  heading: string
  problem: Pick<Problem, 'message'> & Partial<Problem>
  /** What visitors get because of it. */
  outcome?: string
  url?: string | false
}

@Middleware('can:admin.access')
export default class DashboardController extends BaseController {
  @Get('/admin', { name: 'admin.dashboard' })
  async show(): Promise<Reply> {
    const [allModules, allThemes] = [await listModules(), await themes().list()]
    const theme = allThemes.find(({ active }) => active)!
    const mail = await mailReport()
    const counts: Record<string, number> = {}
    const unreadable: Trouble[] = []
    for (const resource of resources().values()) {
      if (!can(resource.permission)) continue
      const problem = await lookInto(resource, async () => {
        const { entity, scope } = records(resource).resource
        counts[`${resource.name}.index`] = await rep(entity).count({ ...scope })
      })
      const heading = __('admin.dashboard.trouble', { name: __(resource.label) })
      if (problem) unreadable.push({ heading, problem })
    }
    const troubles = [
      ...allModules.flatMap(moduleTrouble),
      ...allThemes.flatMap(themeTrouble),
      ...unreadable,
      ...mail.troubles,
      ...incidentTroubles(allThemes),
      ...(await outdatedOverrides([theme.key, ...theme.parents])),
    ]
    const ofJobs = await jobTroubles()
    const hidden = maySeeCauses() ? [] : [...troubles, ...(can('queue.manage') ? [] : ofJobs)]
    const shown = [...troubles, ...ofJobs].filter((trouble) => !hidden.includes(trouble))
    return view('admin::pages.dashboard', {
      theme,
      isMailOff: mail.isOff,
      enabled: allModules.filter(({ state }) => state === 'enabled').length,
      counts,
      broken: await references({ asUser: true }).broken(),
      troubles: hidden.length > 0 ? [unexplainedTrouble(), ...shown] : shown,
    })
  }
}

const unexplainedTrouble = (): Trouble => ({
  heading: __('admin.dashboard.something'),
  problem: { message: __('messages.tell_admin') },
})

async function jobTroubles(): Promise<Trouble[]> {
  const url = can('queue.manage') && route('admin.queue')
  const [{ items, total }, overdue] = [await jobs().failed(1, 1), await overdueWarning()]
  const troubles: Trouble[] = items.map(({ title, error }) => ({
    heading: __('admin-jobs.have_failed', { count: total }),
    problem: { message: __('admin-jobs.latest', { title: __(title) }), hint: error },
    url,
  }))
  if (overdue)
    troubles.push({ heading: __('admin-jobs.overdue'), problem: { message: overdue }, url })
  return troubles
}

function themeTrouble({ name, problem, chosen, active }: ThemeStatus): Trouble[] {
  if (!problem) return []
  const heading = __('admin.dashboard.trouble', { name })
  const outcome = chosen ? __(active ? 'admin.themes.fails_partly' : 'admin.themes.fails') : ''
  return [{ heading, outcome, problem, url: can('themes.manage') && route('admin.themes') }]
}

/** A theme's own trouble has been told already, with what comes of it. */
function incidentTroubles(allThemes: ThemeStatus[]): Trouble[] {
  const isTold = ({ message, file, line }: Problem): boolean =>
    allThemes.some(
      ({ problem }) =>
        problem?.message === message && problem.file === file && problem.line === line,
    )
  return incidents()
    .filter(({ problem }) => !isTold(problem))
    .map(({ subject, problem }) => ({
      heading: __('admin.dashboard.incident', { subject }),
      problem: { ...problem, hint: problem.hint ?? __('admin.dashboard.incident_help') },
    }))
}

function moduleTrouble({
  key,
  name,
  state,
  problem,
  version,
  installedVersion,
}: ModuleStatus): Trouble[] {
  const heading = __('admin.dashboard.trouble', { name })
  const url = can('modules.manage') && route('admin.module', { key })
  if (state === 'failed' || state === 'blocked') return [{ heading, url, problem: problem! }]
  if (state !== 'enabled' || version === installedVersion) return []
  return [
    {
      heading,
      url,
      problem: { message: __('admin.modules.outdated', { version, installedVersion }) },
    },
  ]
}

async function outdatedOverrides(keys: string[]): Promise<Trouble[]> {
  const troubles: Trouble[] = []
  for (const key of keys) {
    for (const { view } of (await themes().overrides(key)).filter(
      ({ originalChange }) => originalChange,
    )) {
      troubles.push({
        heading: __('admin.dashboard.override', { view }),
        problem: { message: __('admin.themes.outdated_help') },
        url: can('themes.manage') && route('admin.theme', { key }),
      })
    }
  }
  return troubles
}
