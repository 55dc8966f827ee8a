import jobList from './list.ts'
import jobRetry from './retry.ts'

export default [jobList, jobRetry]
