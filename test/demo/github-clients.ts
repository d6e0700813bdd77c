import { App, Octokit } from 'octokit';
import type { GitHubStandIn } from '../../demo/github/index.ts';

const quiet = () => undefined;

const impatient = (baseUrl: string) =>
  Octokit.defaults({
    baseUrl,
    retry: { enabled: false },
    throttle: { enabled: false },
    log: { debug: quiet, info: quiet, warn: quiet, error: quiet },
  });

export const personalClient = (github: GitHubStandIn, baseUrl = github.url, auth = github.token) =>
  new (impatient(baseUrl))({ auth });

export const appClient = (github: GitHubStandIn, privateKey = github.app.privateKey) =>
  new App({ appId: github.app.id, privateKey, Octokit: impatient(github.url) });

export const installationClient = (github: GitHubStandIn, org: string) =>
  appClient(github).getInstallationOctokit(github.installationId(org));

export const base64 = (text: string) => Buffer.from(text).toString('base64');
