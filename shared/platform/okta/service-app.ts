import { createHash, createPrivateKey, generateKeyPairSync, randomUUID, type JsonWebKey } from 'node:crypto';
import { SignJWT } from 'jose';
import type { DirectorySettings } from '../../../schemas/config/directory.ts';
import { toFields, toNonBlank } from '../../core/values.ts';
import type { Context } from '../context.ts';
import { notConfigured } from '../errors.ts';
import { MINUTE, SECOND } from '../limits/units.ts';
import { fetchOkta, toOktaError, type OktaResponse } from './transport.ts';

type Settings = NonNullable<DirectorySettings['service_app']>;

const SCOPES = 'okta.users.read okta.groups.read';
const KEY_SETTING = 'directory.service_app.private_key';
const CURVES: Record<string, string> = { prime256v1: 'ES256', secp384r1: 'ES384', secp521r1: 'ES512' };

export const SERVICE_APP_ADVICE = `Check directory.service_app, and that the app has the scopes ${SCOPES} and an admin role.`;

function readKey(secret: string) {
  try {
    const jwk = secret.trimStart().startsWith('{') ? (JSON.parse(secret) as JsonWebKey) : undefined;
    const key = createPrivateKey(jwk ? { key: jwk, format: 'jwk' } : secret.replaceAll('\\n', '\n'));
    return {
      key,
      kid: toNonBlank(jwk?.kid),
      alg: CURVES[key.asymmetricKeyDetails?.namedCurve ?? ''] ?? 'RS256',
    };
  } catch {
    throw notConfigured(`${KEY_SETTING} is not a private key, as PEM or as a JSON Web Key`);
  }
}

/** Signs in with `private_key_jwt`. It always offers a DPoP proof, and uses the kind of token that comes back. */
export class OktaAppAuth {
  private readonly proofKeys = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  private token: { value: string; isBound: boolean; expiresAt: number } | undefined;

  constructor(private readonly settings: Settings) {}

  async buildHeaders(ctx: Context, url: URL): Promise<Record<string, string>> {
    if (!this.token || this.token.expiresAt < ctx.clock.now())
      this.token = await this.signIn(ctx, url.origin);
    const { value, isBound } = this.token;
    if (!isBound) return { authorization: `Bearer ${value}` };
    const ath = createHash('sha256').update(value).digest('base64url');
    return { authorization: `DPoP ${value}`, dpop: await this.signProof(ctx, 'GET', url, { ath }) };
  }

  forgetToken(): void {
    this.token = undefined;
  }

  private signProof(ctx: Context, htm: string, url: URL, claims: object): Promise<string> {
    const jwk = this.proofKeys.publicKey.export({ format: 'jwk' });
    return new SignJWT({ htm, htu: url.origin + url.pathname, jti: randomUUID(), ...claims })
      .setProtectedHeader({ typ: 'dpop+jwt', alg: 'ES256', jwk })
      .setIssuedAt(new Date(ctx.clock.now()))
      .sign(this.proofKeys.privateKey);
  }

  private async requestToken(ctx: Context, url: URL, nonce?: string): Promise<OktaResponse> {
    const { client_id, private_key, key_id } = this.settings;
    const { key, kid, alg } = readKey(await ctx.secrets.get(private_key, KEY_SETTING));
    const client_assertion = await new SignJWT({ iss: client_id, sub: client_id, aud: url.href })
      .setProtectedHeader({ alg, kid: key_id ?? kid ?? undefined })
      .setJti(randomUUID())
      .setExpirationTime(new Date(ctx.clock.now() + 5 * MINUTE))
      .sign(key);
    return fetchOkta(ctx, url, {
      method: 'POST',
      headers: { accept: 'application/json', dpop: await this.signProof(ctx, 'POST', url, { nonce }) },
      body: new URLSearchParams({
        grant_type: 'client_credentials',
        scope: SCOPES,
        client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
        client_assertion,
      }),
    });
  }

  private async signIn(ctx: Context, origin: string) {
    const url = new URL('/oauth2/v1/token', origin);
    let answer = await this.requestToken(ctx, url);
    const nonce = answer.headers.get('dpop-nonce');
    if (nonce && toFields(answer.body).error === 'use_dpop_nonce') {
      answer = await this.requestToken(ctx, url, nonce);
    }
    const { access_token, token_type, expires_in } = toFields(answer.body);
    const value = toNonBlank(access_token);
    if (answer.status !== 200 || !value) throw toOktaError(answer, SERVICE_APP_ADVICE);
    return {
      value,
      isBound: toNonBlank(token_type)?.toLowerCase() === 'dpop',
      expiresAt: ctx.clock.now() + (Number(expires_in) || 0) * SECOND - MINUTE,
    };
  }
}
