import { createHash, randomUUID, type KeyObject } from 'node:crypto';
import type { Context } from 'hono';
import { calculateJwkThumbprint, EmbeddedJWK, jwtVerify } from 'jose';

export interface OktaStandInApp {
  clientId: string;
  publicKey: KeyObject;
  /** As in Okta, DPoP is required unless turned off. */
  dpop?: boolean;
}

/** The organization's authorization server, for service apps. */
export class OktaTokenIssuer {
  readonly apiToken = `00${randomUUID()}`;
  app: OktaStandInApp | undefined;
  /** Each with the thumbprint of the key that it is bound to, if any. */
  readonly issued = new Map<string, string | null>();
  private readonly nonce = randomUUID();
  private readonly usedIds = new Set<unknown>();

  async issue(c: Context): Promise<Response> {
    const refuse = (status: 400 | 401, error: string, error_description: string) =>
      c.json({ error, error_description }, status);
    const { app } = this;
    const form = new URLSearchParams(await c.req.text());
    const expected = {
      issuer: app?.clientId,
      subject: app?.clientId,
      audience: c.req.url,
      requiredClaims: ['exp'],
    };
    const assertion =
      app &&
      (await jwtVerify(form.get('client_assertion') ?? '', app.publicKey, expected).catch(() => undefined));
    if (!app || !assertion || !this.isFirstUse(assertion.payload.jti)) {
      return refuse(401, 'invalid_client', 'The client_assertion signature is invalid.');
    }
    if (form.get('grant_type') !== 'client_credentials') {
      return refuse(400, 'unsupported_grant_type', 'The grant type is not supported.');
    }
    const proof = app.dpop === false ? null : await this.verifyProof(c);
    if (proof === undefined)
      return refuse(400, 'invalid_dpop_proof', 'The DPoP proof JWT is missing or invalid.');
    if (proof && proof.nonce !== this.nonce) {
      c.header('dpop-nonce', this.nonce);
      return refuse(400, 'use_dpop_nonce', 'Authorization server requires nonce in DPoP proof.');
    }
    const access_token = randomUUID();
    this.issued.set(access_token, proof?.thumbprint ?? null);
    return c.json({
      access_token,
      token_type: proof ? 'DPoP' : 'Bearer',
      expires_in: 3600,
      scope: form.get('scope'),
    });
  }

  async admits(c: Context): Promise<boolean> {
    const [scheme, token = ''] = c.req.header('authorization')?.split(' ') ?? [];
    if (scheme === 'SSWS') return token === this.apiToken;
    const thumbprint = this.issued.get(token);
    if (!thumbprint) return thumbprint === null && scheme === 'Bearer';
    const proof = await this.verifyProof(c);
    const hash = createHash('sha256').update(token).digest('base64url');
    return scheme === 'DPoP' && proof?.thumbprint === thumbprint && proof.ath === hash;
  }

  private isFirstUse(id: unknown): boolean {
    return id !== undefined && this.usedIds.size < this.usedIds.add(id).size;
  }

  private async verifyProof(c: Context) {
    const proof = await jwtVerify(c.req.header('dpop') ?? '', EmbeddedJWK, { typ: 'dpop+jwt' }).catch(
      () => undefined,
    );
    if (!proof) return undefined;
    const { htm, htu, jti, nonce, ath } = proof.payload;
    if (htm !== c.req.method || htu !== c.req.url.split('?')[0] || !this.isFirstUse(jti)) return undefined;
    return { nonce, ath, thumbprint: await calculateJwkThumbprint(proof.protectedHeader.jwk ?? {}) };
  }
}
