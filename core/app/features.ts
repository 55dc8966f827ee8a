import { CoreStorage } from '../database/storage.ts'
import { ACTIVITY_FEATURE } from '../features/activity/feature.ts'
import { ADMIN_FEATURE } from '../features/admin/feature.ts'
import { API_FEATURE } from '../features/api/feature.ts'
import { AUTH_FEATURE } from '../features/auth/feature.ts'
import { BACKUP_FEATURE } from '../features/backup/feature.ts'
import { DEVELOPMENT_FEATURE } from '../features/development/feature.ts'
import { EDITING_FEATURE } from '../features/editing/feature.ts'
import type { Feature } from '../features/feature.ts'
import { HISTORY_FEATURE } from '../features/history/feature.ts'
import { ISLANDS_FEATURE } from '../features/islands/feature.ts'
import { JOBS_FEATURE } from '../features/jobs/feature.ts'
import { LAYOUTS_FEATURE } from '../features/layouts/feature.ts'
import { LIVE_FEATURE } from '../features/live/feature.ts'
import { LOCALE_FEATURE } from '../features/locale/feature.ts'
import { MAIL_FEATURE } from '../features/mail/feature.ts'
import { PAGES_FEATURE } from '../features/pages/feature.ts'
import { RECORDS_FEATURE } from '../features/records/feature.ts'
import { RECORD_FIELDS_FEATURE } from '../features/records/fields-feature.ts'
import { LISTS_FEATURE } from '../features/records/lists/feature.ts'
import { PUBLISHING_FEATURE } from '../features/records/publishing/feature.ts'
import { TRASH_FEATURE } from '../features/records/trash/feature.ts'
import { REFERENCES_FEATURE } from '../features/references/feature.ts'
import { SEARCH_FEATURE } from '../features/search/feature.ts'
import { SESSIONS_FEATURE } from '../features/sessions/feature.ts'
import { SETTINGS_FEATURE } from '../features/settings/feature.ts'
import { SITEMAP_FEATURE } from '../features/sitemap/feature.ts'
import { THEMES_FEATURE } from '../features/themes/feature.ts'
import { TIMETABLE_FEATURE } from '../features/timetable/feature.ts'
import { TOKENS_FEATURE } from '../features/tokens/feature.ts'
import { WARNINGS_FEATURE } from '../features/warnings/feature.ts'
import { WIDGETS_FEATURE } from '../features/widgets/feature.ts'
import { MODULES_FEATURE } from '../modules/feature.ts'
import { BASE_FEATURE } from './base-feature.ts'

/** All that Flute does. Each feature may build on those before it, and a lint rule holds it to that. */
export const FEATURES: Feature[] = [
  BASE_FEATURE,
  JOBS_FEATURE,
  TIMETABLE_FEATURE,
  SESSIONS_FEATURE,
  ACTIVITY_FEATURE,
  LOCALE_FEATURE,
  AUTH_FEATURE,
  TOKENS_FEATURE,
  SETTINGS_FEATURE,
  MAIL_FEATURE,
  THEMES_FEATURE,
  LIVE_FEATURE,
  ISLANDS_FEATURE,
  WIDGETS_FEATURE,
  LAYOUTS_FEATURE,
  PAGES_FEATURE,
  ADMIN_FEATURE,
  RECORDS_FEATURE,
  RECORD_FIELDS_FEATURE,
  PUBLISHING_FEATURE,
  TRASH_FEATURE,
  REFERENCES_FEATURE,
  SITEMAP_FEATURE,
  LISTS_FEATURE,
  API_FEATURE,
  HISTORY_FEATURE,
  SEARCH_FEATURE,
  EDITING_FEATURE,
  BACKUP_FEATURE,
  WARNINGS_FEATURE,
  DEVELOPMENT_FEATURE,
  MODULES_FEATURE,
]

export const STORAGE = new CoreStorage(FEATURES)
