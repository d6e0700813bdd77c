import type { GroupConflict, GroupReport, ImportSource } from '../../schemas/people.ts';
import type { Role } from '../../schemas/vocabulary.ts';
import { listRoleMappings } from '../access/role-mappings.ts';
import { outranks } from '../access/roles.ts';
import { foldCase } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { peopleLimits } from '../platform/limits/people.ts';
import { isTrustedSource } from './internal/memberships.ts';
import { loadPeopleTables, type ImportedGroup, type PeopleTables } from './records.ts';

function listSources(ctx: Context, imported: ImportedGroup[]): ImportSource[] {
  const sources = new Map<string, ImportSource>();
  for (const { source } of imported) {
    const groups = (sources.get(source.id)?.groups ?? 0) + 1;
    sources.set(source.id, { ...source, trusted: isTrustedSource(ctx.config.directory, source), groups });
  }
  return [...sources.values()].sort((a, b) => a.id.localeCompare(b.id));
}

async function loadMappedRoles(ctx: Context): Promise<Map<string, Role>> {
  const roles = new Map<string, Role>();
  for (const { group, role } of await listRoleMappings(ctx)) {
    const other = roles.get(foldCase(group));
    if (!other || outranks(role, other)) roles.set(foldCase(group), role);
  }
  return roles;
}

async function loadClashes(
  ctx: Context,
  tables: PeopleTables,
  imported: ImportedGroup[],
): Promise<GroupConflict[]> {
  const roles = await loadMappedRoles(ctx);
  const byName = new Map<string, GroupConflict>();
  for (const { key: id, name, source } of imported) {
    const key = foldCase(name);
    const own = tables.byKey('group').get(key)?.own_id;
    const clash = byName.get(key) ?? {
      name,
      role: roles.get(key) ?? null,
      groups: own ? [{ id: own, source: null, trusted: true }] : [],
    };
    clash.groups.push({ id, source: source.id, trusted: isTrustedSource(ctx.config.directory, source) });
    byName.set(key, clash);
  }
  return [...byName.values()]
    .filter(({ role, groups }) => groups.length > 1 || (role && !groups[0]?.trusted))
    .sort((a, b) => Number(!a.role) - Number(!b.role) || a.name.localeCompare(b.name));
}

/** Where imported groups come from, and which of their names could be taken for something else. */
export async function loadGroupReport(ctx: Context): Promise<GroupReport> {
  const tables = await loadPeopleTables(ctx);
  const imported = ctx.config.directory ? tables.all('imported_group') : [];
  imported.sort((a, b) => a.key.localeCompare(b.key));
  const clashes = await loadClashes(ctx, tables, imported);
  return {
    import_sources: listSources(ctx, imported),
    clashes: clashes.slice(0, peopleLimits.listedClashes),
    clash_count: clashes.length,
  };
}
