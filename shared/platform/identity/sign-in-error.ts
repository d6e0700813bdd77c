import type { SignInErrorCode } from '../../../schemas/access.ts';

/** The code goes to the person, on the error page. The message goes to the log only. */
export class SignInError extends Error {
  constructor(
    readonly code: SignInErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.name = 'SignInError';
  }
}
