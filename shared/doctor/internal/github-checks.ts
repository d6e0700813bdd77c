import type { GitHubSettings } from '../../../schemas/config/github.ts';
import type { DoctorCheck } from '../../../schemas/doctor.ts';
import type { Context } from '../../platform/context.ts';
import { signAppJwt } from '../../platform/github/app-token.ts';
import { connectGitHub } from '../../platform/github/client.ts';
import { fetchAppGrants, fetchOrganizationAccess } from '../../platform/github/credentials.ts';
import { getCredentialSetting } from '../../platform/github/settings.ts';
import { failed, ok, runCheck, warning, type CheckFinding } from './check.ts';
import {
  ESSENTIAL_PERMISSIONS,
  FEATURE_PERMISSIONS,
  listMissingPermissions,
  WEBHOOK_EVENTS,
} from './github-needs.ts';

type App = NonNullable<GitHubSettings['app']>;

/** Only the App itself may read what an installation has granted it. */
async function examineApp(ctx: Context, app: App, org: string): Promise<CheckFinding> {
  const token = { value: await signAppJwt(ctx, app), setting: 'github.app' };
  const { permissions, events } = await fetchAppGrants(await connectGitHub(ctx, org, { token }), org);
  const essential = listMissingPermissions(ESSENTIAL_PERMISSIONS, permissions);
  const missing = [
    ...essential,
    ...listMissingPermissions(FEATURE_PERMISSIONS, permissions),
    ...WEBHOOK_EVENTS.filter((event) => !events.includes(event)).map((event) => `the ${event} event`),
  ];
  if (missing.length === 0) return ok(`The App has every permission and event in ${org}`);
  const message = `In ${org} the App lacks ${missing.join(', ')}. Add them to the App, then accept them in the organization.`;
  return essential.length > 0 ? failed(message) : warning(message);
}

function examineToken(org: string, scopes: string[] | undefined): CheckFinding {
  const granted = scopes?.map((scope) => scope.replace(/^(admin|write):org$/, 'read:org'));
  const missing = ['repo', 'workflow', 'read:org'].filter((scope) => granted && !granted.includes(scope));
  if (missing.length > 0) return warning(`The token lacks the scopes ${missing.join(', ')}`);
  return ok(`The token can list the repositories of ${org}`);
}

async function examine(ctx: Context, { app }: GitHubSettings, org: string): Promise<CheckFinding> {
  const access = await fetchOrganizationAccess(await connectGitHub(ctx, org), org);
  if (!access) return failed(`GitHub shows no organization named ${org}. Check github.organizations.`);
  const finding = app ? await examineApp(ctx, app, org) : examineToken(org, access.scopes);
  return finding.status === 'ok' && !access.seesRepositories
    ? warning(`No repository of ${org} is visible`)
    : finding;
}

export function checkGitHub(ctx: Context): Promise<DoctorCheck>[] {
  const { github } = ctx.config;
  if (!github?.organizations.length) {
    return [
      runCheck('github', 'github.organizations', () =>
        warning('No organization is listed, so nothing is crawled'),
      ),
    ];
  }
  return github.organizations.map((org) =>
    runCheck('github', getCredentialSetting(github), () => examine(ctx, github, org)),
  );
}
