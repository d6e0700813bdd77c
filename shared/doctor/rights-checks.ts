// What an earlier release granted and this one does not. An installation that has none of it sees none of these.

import type { DoctorCheck } from '../../schemas/doctor.ts';
import { DEFAULT_NAMESPACE } from '../../schemas/vocabulary.ts';
import { apiClaimOf } from '../catalog/api-claim.ts';
import { catalogOf, type Catalog } from '../catalog/entity-index.ts';
import { entityRecords } from '../catalog/record.ts';
import { ownerKey, parseOwner } from '../core/reference.ts';
import { moldId, moldRecords, moldsBySlug, type MoldRecord } from '../forge/mold-store.ts';
import { fillsSecrets } from '../forge/secret-destinations.ts';
import { readApprover } from '../forge/status.pure.ts';
import { listSecretsRead, namesOf } from '../forge/templates.ts';
import { isTrusted } from '../forge/trust.ts';
import type { Context } from '../platform/context.ts';
import { listUnconfirmed } from '../teams/members.ts';
import { teamKey, teamsOf } from '../teams/teams.ts';
import { check, ok, warning, type Finding } from './check.ts';

const MOST_NAMED = 100;

/** The text that kept secrets out of a file, before its path decided. */
const FORMER_SIGN = /\.github\/|\b(?:jobs|steps|runs-on|uses|run)["']?:|secrets\.GITHUB_TOKEN/i;

function warnOf(names: string[], problem: string, remedy: string): Finding {
  const all = [...new Set(names)].sort();
  if (all.length === 0) return ok('');
  const rest = all.length > MOST_NAMED ? `, and ${all.length - MOST_NAMED} more` : '';
  return warning(`${problem}: ${all.slice(0, MOST_NAMED).join(', ')}${rest}. ${remedy}`);
}

async function readMolds(ctx: Context): Promise<MoldRecord[]> {
  const rows = [...(await moldsBySlug(ctx)).values()].map(([holder]) => holder);
  const ids = rows
    .filter((row) => row.requires_approval || isTrusted(ctx, row.source))
    .map(({ source }) => moldId(source));
  return (await ctx.store.getMany(moldRecords, ids)).flatMap((record) => record ?? []);
}

async function findLapsedMembers(ctx: Context): Promise<Finding> {
  const teams = await teamsOf(ctx);
  const awaiting = teams.all.filter((team) => team.row && listUnconfirmed(teams, team).length > 0);
  const records = await ctx.store.getMany(entityRecords, awaiting.map(teamKey));
  return warnOf(
    records.flatMap((record) => (record && apiClaimOf(record)?.vouched ? record.key : [])),
    'The listed members of these teams have lost their access until they are confirmed',
    "A platform engineer can review them on each team's page.",
  );
}

function isUnstaffed(catalog: Catalog, ownerRef: string): boolean {
  const { kind, namespace } = parseOwner(ownerKey(ownerRef));
  if (kind === 'user' || (kind === 'group' && namespace === DEFAULT_NAMESPACE)) return false;
  return !catalog.byKey(ownerKey(ownerRef))?.confirmed_members;
}

async function findUnstaffedTeams(ctx: Context, molds: MoldRecord[]): Promise<Finding> {
  const catalog = await catalogOf(ctx);
  const owners = catalog.terms.owner.all().map(({ key }) => key);
  const approvers = molds.flatMap(({ mold }) =>
    (mold.approval?.steps ?? [])
      .flatMap((step) => step.approvers.filter((approver) => isUnstaffed(catalog, readApprover(approver))))
      .map((approver) => `${approver} (approves ${mold.slug})`),
  );
  return warnOf(
    [...owners.filter((owner) => isUnstaffed(catalog, owner)), ...approvers],
    'These owners and approvers have no members, since a team of the same name in another namespace no longer counts',
    'Write them as group:default/NAME, or give each a team with confirmed members.',
  );
}

function findChangedFiles(ctx: Context, molds: MoldRecord[]): Finding {
  const changes = molds.flatMap(({ mold, source }) => {
    const names = namesOf(mold, [], isTrusted(ctx, source) ? Object.keys(ctx.config.forge.secrets) : []);
    return [...mold.steps, ...(mold.rollback ?? [])].flatMap((step) => {
      const [path, content] = [String(step.inputs.path), String(step.inputs.content)];
      const always = listSecretsRead(step, namesOf(mold));
      const secrets = listSecretsRead(step, names).filter((name) => !always.includes(name));
      const [was, is] = [![path, content].some((text) => FORMER_SIGN.test(text)), fillsSecrets(step, path)];
      if (secrets.length === 0 || was === is) return [];
      return `${mold.slug} ${is ? 'now' : 'no longer'} commits ${secrets.join(' and ')} to ${path}`;
    });
  });
  return warnOf(
    changes,
    "A file's path now decides whether it gets a secret",
    "To commit one, pass it in template_values. To keep GitHub's own, write ${{ '{{' }} secrets.NAME {{ '}}' }}.",
  );
}

export async function checkRights(ctx: Context): Promise<DoctorCheck[]> {
  const molds = readMolds(ctx);
  const checks = await Promise.all([
    check('rights', null, () => findLapsedMembers(ctx)),
    check('rights', null, async () => findUnstaffedTeams(ctx, await molds)),
    check('rights', 'forge.secrets', async () => findChangedFiles(ctx, await molds)),
  ]);
  return checks.filter(({ status }) => status !== 'ok');
}
