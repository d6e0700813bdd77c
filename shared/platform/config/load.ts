import type { DirectorySettings } from '../../../schemas/config/directory.ts';
import { Config, TenantSettings } from '../../../schemas/config/index.ts';
import type { ValuePath } from '../../core/values.ts';
import { isSameValue } from '../digest.ts';
import { PorticoError } from '../errors.ts';
import { DEFAULT_TENANT } from '../platform.ts';
import { listViolations, requireValid } from '../validation.ts';

export const getTenantDefaults = (): TenantSettings => requireValid(TenantSettings, {});

/** `api_token` has a default, so a tenant that leaves it out would send one company's token to another's Okta. */
function isTokenShared(a: DirectorySettings | undefined, b: DirectorySettings | undefined): boolean {
  if (!a || !b || a.service_app || b.service_app) return false;
  return a.domain !== b.domain && isSameValue(a.api_token, b.api_token);
}

function* findTenantProblems({ tenants, directory: top }: Config): Generator<string> {
  if (Object.hasOwn(tenants, DEFAULT_TENANT))
    yield `tenants.${DEFAULT_TENANT} is reserved: the default tenant's settings go at the top level`;
  const earlier = [top];
  for (const [id, { directory }] of Object.entries(tenants)) {
    const other = earlier.find((each) => isTokenShared(each, directory));
    if (other)
      yield `tenants.${id}.directory.api_token must name a secret of its own, not that of ${other.domain}`;
    earlier.push(directory);
  }
}

/** Portico sets these itself, or could not read the answer to them. */
const OWN_PARAMETERS =
  /^(client_id|redirect_uri|response_(type|mode)|scope|state|nonce|code_challenge(_method)?|request(_uri)?)$/;

const findAuthProblems = ({ auth }: Config): string[] =>
  Object.keys(auth?.authorization_params ?? {})
    .filter((name) => OWN_PARAMETERS.test(name))
    .map((name) => `auth.authorization_params.${name} cannot be set, since sign-in depends on it`);

/** Checks a parsed portico.yaml and fills in its defaults. `where` says where a setting is, for the error. */
export function parseConfig(value: unknown, where: (path: ValuePath) => string = () => ''): Config {
  const config = structuredClone(value) as Config;
  const found = listViolations(Config, config, { subject: 'the configuration' });
  const problems = found.map(({ path, message }) => where(path) + message);
  if (found.length === 0) problems.push(...findTenantProblems(config), ...findAuthProblems(config));
  if (problems.length > 0) {
    throw new PorticoError(
      503,
      'INVALID_CONFIG',
      `The configuration is not valid:\n  ${problems.join('\n  ')}`,
    );
  }
  return { ...config, public_url: new URL(config.public_url).origin };
}
