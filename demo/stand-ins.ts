import { join } from 'node:path';
import { startGitHubStandIn } from './github/index.ts';
import { startIdentityProvider } from './identity/index.ts';
import { startOktaStandIn } from './okta/index.ts';

const demoForgeSettings = {
  trusted_repositories: ['acme/platform-molds', 'acme/platform-scorecards'],
};

export interface StandInOptions {
  publicUrl: string;
  dataDir: string;
  /** Without it, GitHub starts with no repositories. */
  reposDir?: string;
  githubPort?: number;
}

/** Starts the outside world on loopback, and gives the settings and secrets that point Portico at it. */
export async function startStandIns({ publicUrl, dataDir, reposDir, githubPort }: StandInOptions) {
  const githubOptions = { reposDir, dataDir: join(dataDir, 'github') };
  const [github, identity, okta] = await Promise.all([
    // The last run's port keeps stored links working, when it is still free.
    startGitHubStandIn({ ...githubOptions, port: githubPort }).catch(() => startGitHubStandIn(githubOptions)),
    startIdentityProvider({ publicUrl, dataDir }),
    startOktaStandIn(),
  ]);
  const organizations = github.organizations();
  const settings = {
    public_url: publicUrl,
    github: {
      api_url: github.url,
      organizations: organizations.length > 0 ? organizations : ['acme'],
      token: { key: 'github_token' },
    },
    forge: demoForgeSettings,
    ...identity.settings,
    ...okta.settings,
  };
  const secrets: Record<string, string> = {
    github_token: github.token,
    github_webhook_secret: github.webhookSecret,
    ...identity.secrets,
    ...okta.secrets,
  };
  return {
    github,
    identity,
    okta,
    settings,
    secrets,
    close: async () => void (await Promise.all([github.close(), identity.close(), okta.close()])),
  };
}
