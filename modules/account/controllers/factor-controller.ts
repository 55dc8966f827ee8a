import {
  __,
  auth,
  BaseController,
  Get,
  Middleware,
  Post,
  redirect,
  type Reply,
  response,
  route,
  secondFactors,
  user,
  type User,
  view,
} from 'flute-cms'
import { nextPage, onward, stepAt } from '../onward.ts'
import { confirmPassword } from '../second-factor/confirm-password.ts'
import { refuseCode, typedCode } from '../second-factor/typed-code.ts'

/** Someone who is signed in, or who would be if they had the factor that their role requires. */
async function owner(): Promise<User | null> {
  const pending = await auth().pending()
  return pending?.step === 'setup' ? pending.user : user()
}

const secretPage = (name: string, data: Record<string, unknown>): Reply =>
  response(view(name, data)).header('Cache-Control', 'private, no-store')

const askForPassword = (purpose: string, action: string): Reply =>
  view('account::factor.password', { purpose, action })

const startAgain = (): Reply =>
  redirect(stepAt('account.factor.setup')).with('warning', __('account-security.app.expired'))

/** One's own second factor. */
export default class FactorController extends BaseController {
  @Get('/profile/second-factor', { name: 'account.factor.setup' })
  async askToBegin(): Promise<Reply> {
    const account = await owner()
    if (!account) return redirect(stepAt('login'))
    const { isOn, isRequired } = await secondFactors().of(account)
    const first = isRequired ? 'required' : 'turn_on'
    return askForPassword(isOn ? 'replace' : first, stepAt('account.factor.setup'))
  }

  @Post('/profile/second-factor')
  async begin(): Promise<Reply> {
    const account = await owner()
    if (!account) return redirect(stepAt('login'))
    await confirmPassword()
    secondFactors().begin(account)
    return redirect(stepAt('account.factor.app'))
  }

  @Get('/profile/second-factor/app', { name: 'account.factor.app' })
  async showKey(): Promise<Reply> {
    const account = await owner()
    const offer = account && secondFactors().offer(account)
    if (!offer) return startAgain()
    return secretPage('account::factor.app', { ...offer, action: stepAt('account.factor.app') })
  }

  @Post('/profile/second-factor/app')
  async turnOn(): Promise<Reply> {
    const [account, wasSignedIn] = [await owner(), user() !== null]
    if (!account || !secondFactors().offer(account)) return startAgain()
    const codes = await secondFactors().turnOn(account, typedCode())
    if (!codes) return refuseCode(stepAt('account.factor.app'), 'account-security.app.wrong')
    const next = wasSignedIn ? (nextPage() ?? route('profile')) : onward()
    return secretPage('account::factor.recovery-codes', { codes, next, isNew: true })
  }

  @Get('/profile/second-factor/recovery-codes', { name: 'account.factor.recovery' })
  @Middleware('auth')
  askToRenew(): Reply {
    return askForPassword('renew', route('account.factor.recovery'))
  }

  @Post('/profile/second-factor/recovery-codes')
  @Middleware('auth')
  async renew(): Promise<Reply> {
    await confirmPassword()
    const codes = await secondFactors().renewRecoveryCodes(user()!)
    const next = route('profile')
    return secretPage('account::factor.recovery-codes', { codes, next, isNew: false })
  }

  @Get('/profile/second-factor/off', { name: 'account.factor.off' })
  @Middleware('auth')
  askToTurnOff(): Reply {
    return askForPassword('turn_off', route('account.factor.off'))
  }

  @Post('/profile/second-factor/off')
  @Middleware('auth')
  async turnOff(): Promise<Reply> {
    await confirmPassword()
    await secondFactors().turnOff(user()!)
    return redirect(route('profile')).with('success', __('account-security.turn_off.done'))
  }
}
