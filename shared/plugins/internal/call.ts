import type { PluginContext, PluginLogger } from '../../../sdk/backend.ts';
import type { Caller } from '../../../sdk/common.ts';
import { createRedactor, type Redact } from '../../forge/redact.ts';
import { requirePermission } from '../../platform/actor.ts';
import type { Context } from '../../platform/context.ts';
import { getErrorMessage, PorticoError } from '../../platform/errors.ts';
import { getPlainSettings, loadSecretSettings, type PluginSetup } from './settings.ts';

/** What one call into a plugin needs. */
export interface PluginCall {
  context: Omit<PluginContext, 'signal'>;
  /** Takes the plugin's secrets out of whatever it gives back. */
  redact: Redact;
  /** Logs what the plugin threw, and gives its message without secrets. */
  logFailure(error: unknown): string;
}

export function toCaller({ actor }: Context): Caller {
  const { id, name, email, trustedEmail, role, permissions, groups } = actor;
  return { id, name, email, trustedEmail, role, permissions: [...permissions], groups: [...groups] };
}

async function getEntity(ctx: Context, id: string) {
  requirePermission(ctx.actor, 'entity:read');
  const { getEntityById } = await import('../../catalog/detail.ts');
  try {
    return structuredClone((await getEntityById(ctx, id)).entity);
  } catch (error) {
    if (error instanceof PorticoError && error.status === 404) return undefined;
    throw error;
  }
}

/** A copy as JSON would carry it, which is what can be stored, logged and searched for secrets. */
export const cloneAsJson = <T extends object>(value: T): T => JSON.parse(JSON.stringify(value)) as T;

/** `redactOthers` is for secrets that the plugin is handed besides its own. */
export async function prepareCall(
  ctx: Context,
  setup: PluginSetup,
  redactOthers = createRedactor([]),
): Promise<PluginCall> {
  const secrets = await loadSecretSettings(ctx, setup);
  const redactOwn = createRedactor(Object.values(secrets));
  const redact: Redact = (value) => redactOwn(redactOthers(value));
  const log = ctx.log.child({ plugin: setup.plugin.id });
  const createWriter = (level: keyof PluginLogger) => (message: string, fields?: object) =>
    log[level](redact(cloneAsJson({ fields })), redact(String(message)));
  const logger = { info: createWriter('info'), warn: createWriter('warn'), error: createWriter('error') };
  return {
    context: {
      tenant: ctx.tenant,
      config: { ...getPlainSettings(setup), ...secrets },
      logger,
      getEntity: (id) => getEntity(ctx, id),
    },
    redact,
    logFailure(error) {
      logger.error('A plugin failed', {
        error: getErrorMessage(error),
        stack: error instanceof Error && error.stack,
      });
      return redact(getErrorMessage(error));
    },
  };
}
