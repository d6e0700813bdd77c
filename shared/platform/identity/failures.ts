import * as oidc from 'openid-client';
import { getErrorMessage } from '../errors.ts';
import { SignInError } from './sign-in-error.ts';

const UNUSABLE_ANSWERS = ['OAUTH_RESPONSE_IS_NOT_CONFORM', 'OAUTH_RESPONSE_IS_NOT_JSON'];

/** The client library's own messages are general; the cause says which check failed. */
export const describeOidcError = (error: unknown): string =>
  error instanceof Error && error.cause instanceof Error
    ? `${error.message}: ${error.cause.message}`
    : getErrorMessage(error);

/** OAuth errors which mean that the provider has dropped the person, or wants them to sign in again. */
const ENDS_LOGIN = [
  'invalid_grant',
  'access_denied',
  'interaction_required',
  'login_required',
  'consent_required',
  'account_selection_required',
  // Zitadel's answer to a token that is no longer good. The same request would never fare better.
  'invalid_request',
];

const isClientError = ({
  error,
  error_description,
}: oidc.AuthorizationResponseError | oidc.ResponseBodyError) =>
  ['invalid_client', 'unauthorized_client'].includes(error) ||
  // Auth0's words for a wrong client secret.
  (error === 'access_denied' && error_description === 'Unauthorized');

export const isLoginEnded = (error: unknown): boolean =>
  error instanceof oidc.ResponseBodyError && ENDS_LOGIN.includes(error.error) && !isClientError(error);

/** Sorts a failed exchange with the provider by what would fix it. */
export function toSignInError(error: unknown): SignInError {
  if (error instanceof SignInError) return error;
  const wrap = (code: SignInError['code'], message: string) =>
    new SignInError(code, message, { cause: error });
  if (error instanceof oidc.AuthorizationResponseError || error instanceof oidc.ResponseBodyError) {
    const said = `The provider said ${error.error}: ${error.error_description ?? 'no description'}`.slice(
      0,
      500,
    );
    if (isClientError(error)) return wrap('INVALID_CLIENT', said);
    return wrap(error.error === 'access_denied' ? 'ACCESS_DENIED' : 'PROVIDER_ERROR', said);
  }
  const reason = describeOidcError(error);
  if (error instanceof oidc.WWWAuthenticateChallengeError) return wrap('INVALID_CLIENT', reason);
  if (!(error instanceof oidc.ClientError) || error.code === 'OAUTH_TIMEOUT') {
    return wrap('INVALID_DOMAIN', reason);
  }
  if (error.cause instanceof Response && error.cause.status === 401) return wrap('INVALID_CLIENT', reason);
  return wrap(UNUSABLE_ANSWERS.includes(error.code ?? '') ? 'PROVIDER_ERROR' : 'INVALID_TOKEN', reason);
}
