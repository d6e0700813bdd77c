import type { Config } from '../../../schemas/config/index.ts';
import { DEFAULT_TENANT } from '../platform.ts';
import { getTenantDefaults } from './load.ts';

/** The configuration as one tenant sees it. No other tenant inherits the default tenant's credentials. */
export function toTenantConfig(config: Config, tenant: string): Config {
  const own = Object.hasOwn(config.tenants, tenant) ? config.tenants[tenant] : undefined;
  if (tenant === DEFAULT_TENANT) return { ...config, tenants: {} };
  const { github, directory, gitops, forge, docs, lookup } = own ?? getTenantDefaults();
  return { ...config, github, directory, gitops, forge, docs, lookup, tenants: {} };
}
