import type { DoctorCheck } from '../../schemas/doctor.ts';
import type { ImportSource } from '../../schemas/people.ts';
import { allUsers } from '../access/users.ts';
import { plural } from '../core/plural.ts';
import { reportGroups } from '../people/group-report.ts';
import { colleagueOf } from '../people/identify.ts';
import { rosterOf } from '../people/roster.ts';
import type { Context } from '../platform/context.ts';
import { check, listSome, ok, warning, type Finding } from './check.ts';

const describeSource = ({ id, active_directory, groups }: ImportSource) =>
  `${id} (${active_directory ? 'active_directory, ' : ''}${plural(groups, 'group')})`;

async function examineGroups(ctx: Context): Promise<Finding> {
  const { tables } = await rosterOf(ctx);
  if (tables.all('account').some(({ active, group_ids }) => active && !group_ids))
    return warning("No sync has told imported groups from Okta's own yet, so all count. Press Sync now.");
  const { import_sources, clashes } = await reportGroups(ctx);
  const untrusted = import_sources.filter(({ trusted }) => !trusted).map(describeSource);
  const mapped = clashes.flatMap(({ name, role }) => (role ? `${name} (${role})` : []));
  const sentences = [
    untrusted.length > 0 &&
      !ctx.config.directory?.trusted_group_sources &&
      `Groups imported from ${listSome(untrusted)} give no role, ownership or team. List the sources that you trust in directory.trusted_group_sources, or set it to [].`,
    mapped.length > 0 &&
      `A role is mapped to the name of an imported group that is not trusted, or is not the only one of that name: ${listSome(mapped)}. Map the id of the group that you mean; Administration → Directory has the ids.`,
  ].filter(Boolean);
  return sentences.length > 0 ? warning(sentences.join(' ')) : ok('No imported group clashes with a role');
}

async function examineStaged(ctx: Context): Promise<Finding> {
  const roster = await rosterOf(ctx);
  const staged: string[] = [];
  for await (const { sub, email, deactivated_by } of allUsers(ctx)) {
    if (deactivated_by === 'directory' && colleagueOf(roster, sub, email)?.account?.staged)
      staged.push(email ?? sub);
  }
  return staged.length > 0
    ? warning(`Staged in Okta, and so shut out until they are activated there: ${listSome(staged)}`)
    : ok('Nobody who has signed in is staged in Okta');
}

export const checkDirectory = (ctx: Context): Promise<DoctorCheck>[] =>
  ctx.config.directory
    ? [
        check('directory', 'directory.trusted_group_sources', () => examineGroups(ctx)),
        check('directory', null, () => examineStaged(ctx)),
      ]
    : [];
