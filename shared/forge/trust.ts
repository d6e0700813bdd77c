import type { MoldSource } from '../../schemas/forge-api.ts';
import type { Actor } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import type { OutboundPolicy } from '../platform/outbound/policy.ts';

/** A mold with no source is built in. */
export function isTrusted({ config }: Context, source: MoldSource | null): boolean {
  if (!source) return true;
  const name = source.repository.toLowerCase();
  const spellings = [name, name.replace(/\/.*/, '/*')];
  return config.forge.trusted_repositories.some((listed) => spellings.includes(listed.toLowerCase()));
}

/** Anyone can write a sandboxed mold, so it gets none of its requester's rights over what others own. */
export const sandboxActor = (actor: Actor): Actor => ({
  ...actor,
  permissions: actor.permissions.filter((each) => each !== 'entity:manage' && each !== 'admin:write'),
});

export const getOutboundPolicy = ({ config: { forge } }: Context): OutboundPolicy => ({
  allowedHosts: forge.allowed_hosts,
  allowedNetworks: forge.allowed_private_networks,
});

/** The same for a person and for each of their API keys. */
export const getPrincipalId = ({ userId, type, id }: Actor): string => userId ?? `${type}:${id}`;
