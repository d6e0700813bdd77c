import { createPublicKey, randomBytes } from 'node:crypto';
import { jwtVerify } from 'jose';
import { getRsaKey } from '../rsa-key.ts';
import { HubError } from './errors.ts';
import { APP, isSameName, TOKEN_OWNER } from './state/model.ts';
import type { AppPermissions } from './types.ts';

export type HubCaller =
  | { kind: 'user' | 'app'; login: string }
  | { kind: 'installation'; login: string; org: string; permissions: AppPermissions; expiresAt: Date };

const INSTALLATION_TOKEN_MS = 3_600_000;
const LONGEST_JWT_SECONDS = 600;

export const createSecret = (prefix = ''): string => prefix + randomBytes(18).toString('hex');

export const canSee = (caller: HubCaller, org: string): boolean =>
  caller.kind !== 'installation' || isSameName(caller.org, org);

export const hasPermission = (permissions: AppPermissions, name: string, level: 'read' | 'write'): boolean =>
  permissions[name] === 'write' || permissions[name] === level;

export const isAllowed = (caller: HubCaller, name: string, level: 'read' | 'write'): boolean =>
  caller.kind !== 'installation' || hasPermission(caller.permissions, name, level);

export const NOT_ACCESSIBLE = 'Resource not accessible by integration';

export class HubCredentials {
  readonly personalToken = createSecret('ghp_');
  revoked = false;
  appPermissions: AppPermissions = {
    administration: 'write',
    checks: 'write',
    contents: 'write',
    members: 'read',
    metadata: 'read',
    pull_requests: 'write',
    repository_custom_properties: 'write',
    workflows: 'write',
  };
  private readonly callers = new Map<string, HubCaller>([
    [this.personalToken, { kind: 'user', login: TOKEN_OWNER }],
  ]);

  get privateKey(): string {
    return getRsaKey().export({ type: 'pkcs1', format: 'pem' }).toString();
  }

  issueInstallationToken(org: string, permissions: AppPermissions): { token: string; expiresAt: Date } {
    const token = createSecret('ghs_');
    const expiresAt = new Date(Date.now() + INSTALLATION_TOKEN_MS);
    this.callers.set(token, { kind: 'installation', login: APP.login, org, permissions, expiresAt });
    return { token, expiresAt };
  }

  async identify(authorization: string | undefined): Promise<HubCaller> {
    if (!authorization) throw new HubError(401, 'Requires authentication');
    const token = authorization.replace(/^(token|bearer) +/i, '');
    const caller = token.split('.').length === 3 ? await this.verifyAppToken(token) : this.callers.get(token);
    if (!caller || this.revoked || (caller.kind === 'installation' && caller.expiresAt < new Date())) {
      throw new HubError(401, 'Bad credentials');
    }
    return caller;
  }

  private async verifyAppToken(token: string): Promise<HubCaller> {
    const verified = await jwtVerify(token, createPublicKey(this.privateKey), {
      algorithms: ['RS256'],
      requiredClaims: ['iss', 'iat', 'exp'],
    }).catch(() => undefined);
    if (!verified || ![String(APP.id), APP.clientId].includes(String(verified.payload.iss))) {
      throw new HubError(401, 'A JSON web token could not be decoded');
    }
    if ((verified.payload.exp ?? 0) > Date.now() / 1000 + LONGEST_JWT_SECONDS) {
      throw new HubError(401, "'Expiration time' claim ('exp') is too far in the future");
    }
    return { kind: 'app', login: APP.login };
  }
}
