import userCreate from './create.ts'
import userPassword from './password.ts'

export default [userCreate, userPassword]
