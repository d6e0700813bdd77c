import type { NewRoleMapping, RoleMapping } from '../../schemas/access.ts';
import type { Role } from '../../schemas/vocabulary.ts';
import { audit } from '../platform/audit.ts';
import type { Context } from '../platform/context.ts';
import { conflict, notFound } from '../platform/errors.ts';
import { accessLimits } from '../platform/limits/access.ts';
import { loadCallingUser, requireStillAdmin } from './internal/guards.ts';
import { saveOrganization } from './internal/organization-cache.ts';
import { readOrganization } from './records.ts';
import { isSameGroup, listAllMappings, outranks } from './roles.ts';

export const listRoleMappings = async (ctx: Context): Promise<RoleMapping[]> =>
  listAllMappings(ctx.config, await readOrganization(ctx.store, ctx.tenant));

/** With no role, removes the group's mapping. */
const saveMapping = (ctx: Context, group: string, role: Role | undefined): Promise<void> =>
  ctx.store.transaction(async (tx) => {
    const [organization, caller] = await Promise.all([
      readOrganization(tx, ctx.tenant),
      loadCallingUser(ctx, tx),
    ]);
    const before = organization.role_mappings.find((mapping) => isSameGroup(mapping.group, group));
    const after = role && { group, role };
    const fixed = listAllMappings(ctx.config, organization).find(
      (mapping) => mapping.source === 'config' && isSameGroup(mapping.group, group),
    );
    if (fixed && (role ? outranks(fixed.role, role) : !before)) {
      throw conflict(
        `portico.yaml maps ${fixed.group} to ${fixed.role}. To lower or remove that, change it there.`,
      );
    }
    if (!before && !after) throw notFound('A mapping for that group');
    if (before?.role === role) return;

    const role_mappings = [
      ...organization.role_mappings.filter((mapping) => mapping !== before),
      ...(after ? [after] : []),
    ];
    if (role_mappings.length > accessLimits.roleMappings) {
      throw conflict(`An organization may have ${accessLimits.roleMappings} role mappings`);
    }
    role_mappings.sort((a, b) => a.group.localeCompare(b.group));
    const updated = { ...organization, role_mappings };
    requireStillAdmin(ctx, caller, updated);
    saveOrganization(ctx, tx, updated);
    const verb = !before ? 'created' : after ? 'updated' : 'deleted';
    audit(ctx, tx, { action: `role_mapping.${verb}`, id: group.toLowerCase(), name: group, before, after });
  });

export async function setRoleMapping(ctx: Context, mapping: NewRoleMapping): Promise<RoleMapping> {
  const group = mapping.group.trim();
  await saveMapping(ctx, group, mapping.role);
  return { group, role: mapping.role, source: 'portal' };
}

export const deleteRoleMapping = (ctx: Context, group: string) => saveMapping(ctx, group.trim(), undefined);
