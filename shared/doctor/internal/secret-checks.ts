import { TenantSettings } from '../../../schemas/config/index.ts';
import type { DoctorCheck } from '../../../schemas/doctor.ts';
import type { Context } from '../../platform/context.ts';
import { DEFAULT_TENANT } from '../../platform/platform.ts';
import { formatFieldPath } from '../../platform/validation.ts';
import { listSecretReferences } from '../secret-references.ts';
import { ok, runCheck } from './check.ts';

/** Outside the default tenant, only the secrets of the tenant's own settings are checked. */
export function checkSecrets(ctx: Context): Promise<DoctorCheck>[] {
  return listSecretReferences(ctx.config)
    .filter(
      ({ path: [section = ''] }) => ctx.tenant === DEFAULT_TENANT || section in TenantSettings.properties,
    )
    .map(async ({ path, ref }): Promise<DoctorCheck> => {
      const setting = formatFieldPath(path);
      const result = await runCheck('secret', setting, () =>
        ctx.secrets.get(ref, setting).then(() => ok('Has a value')),
      );
      // Without webhooks, changes still arrive with the hourly crawl.
      return result.status === 'failed' && setting === 'github.webhook_secret'
        ? { ...result, status: 'warning' }
        : result;
    });
}
