import type { DoctorCheck } from '../../../schemas/doctor.ts';
import type { ImportSource } from '../../../schemas/people.ts';
import { scanUsers } from '../../access/users.ts';
import { pluralize } from '../../core/plural.ts';
import { loadGroupReport } from '../../people/group-report.ts';
import { findColleague } from '../../people/identify.ts';
import { loadRoster } from '../../people/roster.ts';
import type { Context } from '../../platform/context.ts';
import { formatFirstFew, ok, runCheck, warning, type CheckFinding } from './check.ts';

const describeSource = ({ id, active_directory, groups }: ImportSource) =>
  `${id} (${active_directory ? 'active_directory, ' : ''}${pluralize(groups, 'group')})`;

async function examineGroups(ctx: Context): Promise<CheckFinding> {
  const { tables } = await loadRoster(ctx);
  if (tables.all('account').some(({ active, group_ids }) => active && !group_ids))
    return warning("No sync has told imported groups from Okta's own yet, so all count. Press Sync now.");
  const { import_sources, clashes } = await loadGroupReport(ctx);
  const untrusted = import_sources.filter(({ trusted }) => !trusted).map(describeSource);
  const mapped = clashes.flatMap(({ name, role }) => (role ? `${name} (${role})` : []));
  const sentences = [
    untrusted.length > 0 &&
      !ctx.config.directory?.trusted_group_sources &&
      `Groups imported from ${formatFirstFew(untrusted)} give no role, ownership or team. List the sources that you trust in directory.trusted_group_sources, or set it to [].`,
    mapped.length > 0 &&
      `A role is mapped to the name of an imported group that is not trusted, or is not the only one of that name: ${formatFirstFew(mapped)}. Map the id of the group that you mean; Administration → Directory has the ids.`,
  ].filter(Boolean);
  return sentences.length > 0 ? warning(sentences.join(' ')) : ok('No imported group clashes with a role');
}

async function examineStaged(ctx: Context): Promise<CheckFinding> {
  const roster = await loadRoster(ctx);
  const staged: string[] = [];
  for await (const { sub, email, deactivated_by } of scanUsers(ctx)) {
    if (deactivated_by === 'directory' && findColleague(roster, sub, email)?.account?.staged)
      staged.push(email ?? sub);
  }
  return staged.length > 0
    ? warning(`Staged in Okta, and so shut out until they are activated there: ${formatFirstFew(staged)}`)
    : ok('Nobody who has signed in is staged in Okta');
}

export const checkDirectory = (ctx: Context): Promise<DoctorCheck>[] =>
  ctx.config.directory
    ? [
        runCheck('directory', 'directory.trusted_group_sources', () => examineGroups(ctx)),
        runCheck('directory', null, () => examineStaged(ctx)),
      ]
    : [];
