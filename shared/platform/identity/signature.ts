import { compactVerify, createRemoteJWKSet, errors } from 'jose';
import { accessLimits } from '../limits/access.ts';
import { describeOidcError } from './failures.ts';
import { SignInError } from './sign-in-error.ts';

// Never `none`, and never a shared secret.
const algorithms = ['RS256', 'RS384', 'RS512', 'PS256', 'PS384', 'PS512', 'ES256', 'ES384', 'ES512', 'EdDSA'];

/** Checks ID tokens against the keys that the provider publishes. */
export function createSignatureChecker(jwksUrl: URL): (idToken: string) => Promise<void> {
  const keys = createRemoteJWKSet(jwksUrl, { timeoutDuration: accessLimits.providerTimeoutMs });

  async function verify(idToken: string): Promise<void> {
    try {
      await compactVerify(idToken, keys, { algorithms });
    } catch (error) {
      if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error;
      const attempts = [];
      for await (const key of error) attempts.push(key);
      await Promise.any(attempts.map((key) => compactVerify(idToken, key, { algorithms })));
    }
  }

  return async (idToken) => {
    if (
      keys.fresh &&
      (await verify(idToken).then(
        () => true,
        () => false,
      ))
    )
      return;
    // Tokens come straight from the provider, so one that fails most likely means that it has new keys.
    await keys.reload().catch((error: unknown) => {
      throw new SignInError('JWKS_UNAVAILABLE', `${jwksUrl.href}: ${describeOidcError(error)}`, {
        cause: error,
      });
    });
    await verify(idToken).catch((error: unknown) => {
      throw new SignInError('INVALID_TOKEN', describeOidcError(error), { cause: error });
    });
  };
}
