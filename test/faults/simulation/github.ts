import { createGitHubApi } from '../../../demo/github/app.ts';
import { createPeopleControls } from '../../../demo/github/controls/people.ts';
import { createRepositoryControls, requireRepository } from '../../../demo/github/controls/repositories.ts';
import { createTrafficControls } from '../../../demo/github/controls/traffic.ts';
import { HubCredentials } from '../../../demo/github/credentials.ts';
import { Hub } from '../../../demo/github/state/hub.ts';
import { HubTraffic } from '../../../demo/github/traffic.ts';
import type { Hazards } from './hazards.ts';

export const GITHUB_URL = 'http://github.invalid';

/** The GitHub stand-in with no socket, so that each request is one call that the scheduler can place. */
export function simulatedGitHub(hazards: Hazards) {
  const hub = new Hub();
  hub.url = GITHUB_URL;
  const services = { hub, credentials: new HubCredentials(), traffic: new HubTraffic() };
  const app = createGitHubApi(services);
  const controls = {
    ...createRepositoryControls(hub),
    ...createPeopleControls(hub),
    ...createTrafficControls(services),
  };

  controls.lagNewRepositories(6000);
  controls.lagRefs(2000);

  function stageFault() {
    if (hazards.strikes('GitHub failed before the effect')) controls.failNext({}, { status: 502 });
    else if (hazards.strikes('GitHub failed after the effect')) controls.failNext({}, { after: true });
    else if (hazards.strikes('GitHub asked for a pause')) controls.secondaryLimit(20);
  }

  return {
    ...controls,
    closePullRequest(repo: string, number: number) {
      requireRepository(hub, repo).pulls[number - 1].state = 'closed';
    },
    onWebhook: (listener) => void (hub.onWebhook = listener),
    async answer(url: URL, { method, headers, body }: RequestInit): Promise<Response> {
      stageFault();
      const authorized = { ...headers, authorization: `Bearer ${services.credentials.personalToken}` };
      const response = await app.fetch(new Request(url, { method, headers: authorized, body }));
      response.headers.set('date', new Date().toUTCString());
      return response;
    },
  };
}
