import tokenCreate from './create.ts'
import tokenList from './list.ts'
import tokenRevoke from './revoke.ts'

export default [tokenCreate, tokenList, tokenRevoke]
