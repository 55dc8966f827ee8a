import userCreate from './create.ts'
import userPassword from './password.ts'
import userResetFactor from './reset-factor.ts'

export default [userCreate, userPassword, userResetFactor]
