import type { PluginContext, PluginLogger } from '../../sdk/backend.ts';
import type { Caller } from '../../sdk/common.ts';
import { redactor, type Redact } from '../forge/runner/redact.ts';
import { demand } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { messageOf, PorticoError } from '../platform/errors.ts';
import { plainSettings, secretSettings, type Setup } from './settings.ts';

/** What one call into a plugin needs. */
export interface Call {
  context: Omit<PluginContext, 'signal'>;
  /** Takes the plugin's secrets out of whatever it gives back. */
  redact: Redact;
  /** Logs what the plugin threw, and gives its message without secrets. */
  noteFailure(error: unknown): string;
}

export function callerOf({ actor }: Context): Caller {
  const { id, name, email, trustedEmail, role, permissions, groups } = actor;
  return { id, name, email, trustedEmail, role, permissions: [...permissions], groups: [...groups] };
}

async function getEntity(ctx: Context, id: string) {
  demand(ctx.actor, 'entity:read');
  const { getEntityById } = await import('../catalog/detail.ts');
  try {
    return structuredClone((await getEntityById(ctx, id)).entity);
  } catch (error) {
    if (error instanceof PorticoError && error.status === 404) return undefined;
    throw error;
  }
}

/** A copy as JSON would carry it, which is what can be stored, logged and searched for secrets. */
export const asJson = <T extends object>(value: T): T => JSON.parse(JSON.stringify(value)) as T;

/** `redactOthers` is for secrets that the plugin is handed besides its own. */
export async function prepareCall(ctx: Context, setup: Setup, redactOthers = redactor([])): Promise<Call> {
  const secrets = await secretSettings(ctx, setup);
  const redactOwn = redactor(Object.values(secrets));
  const redact: Redact = (value) => redactOwn(redactOthers(value));
  const log = ctx.log.child({ plugin: setup.plugin.id });
  const writer = (level: keyof PluginLogger) => (message: string, fields?: object) =>
    log[level](redact(asJson({ fields })), redact(String(message)));
  const logger = { info: writer('info'), warn: writer('warn'), error: writer('error') };
  return {
    context: {
      tenant: ctx.tenant,
      config: { ...plainSettings(setup), ...secrets },
      logger,
      getEntity: (id) => getEntity(ctx, id),
    },
    redact,
    noteFailure(error) {
      logger.error('A plugin failed', {
        error: messageOf(error),
        stack: error instanceof Error && error.stack,
      });
      return redact(messageOf(error));
    },
  };
}
