// Warns of rights that an earlier release granted and this one does not. Checks that pass are not shown.

import type { DoctorCheck } from '../../../schemas/doctor.ts';
import { DEFAULT_NAMESPACE } from '../../../schemas/vocabulary.ts';
import { findApiClaim } from '../../catalog/api-claim.ts';
import { loadCatalog, type Catalog } from '../../catalog/entity-index.ts';
import { entityRecords } from '../../catalog/record.ts';
import { parseOwner, toOwnerKey } from '../../core/reference.ts';
import { loadMoldsBySlug, moldRecords, toMoldId, type MoldRecord } from '../../forge/mold-store.ts';
import { canFillSecrets } from '../../forge/secret-destinations.ts';
import { readApprover } from '../../forge/status.pure.ts';
import { collectNames, listSecretsRead } from '../../forge/templates.ts';
import { isTrusted } from '../../forge/trust.ts';
import type { Context } from '../../platform/context.ts';
import { listUnconfirmed } from '../../teams/members.ts';
import { loadTeams, toTeamKey } from '../../teams/teams.ts';
import { ok, runCheck, warning, type CheckFinding } from './check.ts';

const MOST_NAMED = 100;

/** The text that kept secrets out of a file, before its path decided. */
const OLD_WORKFLOW_PATTERN = /\.github\/|\b(?:jobs|steps|runs-on|uses|run)["']?:|secrets\.GITHUB_TOKEN/i;

function warnAbout(names: string[], problem: string, remedy: string): CheckFinding {
  const all = [...new Set(names)].sort();
  if (all.length === 0) return ok('');
  const rest = all.length > MOST_NAMED ? `, and ${all.length - MOST_NAMED} more` : '';
  return warning(`${problem}: ${all.slice(0, MOST_NAMED).join(', ')}${rest}. ${remedy}`);
}

async function readMolds(ctx: Context): Promise<MoldRecord[]> {
  const rows = [...(await loadMoldsBySlug(ctx)).values()].map(([holder]) => holder);
  const ids = rows
    .filter((row) => row.requires_approval || isTrusted(ctx, row.source))
    .map(({ source }) => toMoldId(source));
  return (await ctx.store.getMany(moldRecords, ids)).flatMap((record) => record ?? []);
}

async function findLapsedMembers(ctx: Context): Promise<CheckFinding> {
  const teams = await loadTeams(ctx);
  const awaiting = teams.all.filter((team) => team.row && listUnconfirmed(teams, team).length > 0);
  const records = await ctx.store.getMany(entityRecords, awaiting.map(toTeamKey));
  return warnAbout(
    records.flatMap((record) => (record && findApiClaim(record)?.vouched ? record.key : [])),
    'The listed members of these teams have lost their access until they are confirmed',
    "A platform engineer can review them on each team's page.",
  );
}

function hasNoMembers(catalog: Catalog, ownerRef: string): boolean {
  const { kind, namespace } = parseOwner(toOwnerKey(ownerRef));
  if (kind === 'user' || (kind === 'group' && namespace === DEFAULT_NAMESPACE)) return false;
  return !catalog.byKey(toOwnerKey(ownerRef))?.confirmed_members;
}

async function findEmptyTeams(ctx: Context, molds: MoldRecord[]): Promise<CheckFinding> {
  const catalog = await loadCatalog(ctx);
  const owners = catalog.terms.owner.all().map(({ key }) => key);
  const approvers = molds.flatMap(({ mold }) =>
    (mold.approval?.steps ?? [])
      .flatMap((step) => step.approvers.filter((approver) => hasNoMembers(catalog, readApprover(approver))))
      .map((approver) => `${approver} (approves ${mold.slug})`),
  );
  return warnAbout(
    [...owners.filter((owner) => hasNoMembers(catalog, owner)), ...approvers],
    'These owners and approvers have no members, since a team of the same name in another namespace no longer counts',
    'Write them as group:default/NAME, or give each a team with confirmed members.',
  );
}

function findChangedFiles(ctx: Context, molds: MoldRecord[]): CheckFinding {
  const changes = molds.flatMap(({ mold, source }) => {
    const names = collectNames(mold, [], isTrusted(ctx, source) ? Object.keys(ctx.config.forge.secrets) : []);
    return [...mold.steps, ...(mold.rollback ?? [])].flatMap((step) => {
      const [path, content] = [String(step.inputs.path), String(step.inputs.content)];
      const always = listSecretsRead(step, collectNames(mold));
      const secrets = listSecretsRead(step, names).filter((name) => !always.includes(name));
      const [was, is] = [
        ![path, content].some((text) => OLD_WORKFLOW_PATTERN.test(text)),
        canFillSecrets(step, path),
      ];
      if (secrets.length === 0 || was === is) return [];
      return `${mold.slug} ${is ? 'now' : 'no longer'} commits ${secrets.join(' and ')} to ${path}`;
    });
  });
  return warnAbout(
    changes,
    "A file's path now decides whether it gets a secret",
    "To commit one, pass it in template_values. To keep GitHub's own, write ${{ '{{' }} secrets.NAME {{ '}}' }}.",
  );
}

export async function checkRights(ctx: Context): Promise<DoctorCheck[]> {
  const molds = readMolds(ctx);
  const checks = await Promise.all([
    runCheck('rights', null, () => findLapsedMembers(ctx)),
    runCheck('rights', null, async () => findEmptyTeams(ctx, await molds)),
    runCheck('rights', 'forge.secrets', async () => findChangedFiles(ctx, await molds)),
  ]);
  return checks.filter(({ status }) => status !== 'ok');
}
