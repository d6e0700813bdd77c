// The outside world of the journeys, the same for both hosts.

import { API_KEY, startStandIn } from '../../../examples/plugin-oncall/stand-in.js';
import { moldText, onRepo, SECRET, startServer, textInputs, TRUSTED } from '../../forge/support.ts';
import { withGitOps } from '../../gitops/support.ts';
import { startCollector } from '../../telemetry/collector.ts';

export const describeShop = (description: string) => `apiVersion: backstage.io/v1alpha1
kind: Component
metadata: { name: shop, description: ${description} }
spec: { type: service, lifecycle: production, owner: payments }
`;

const REGISTER = {
  metadata: { requiresApproval: true, approvalMetadata: { approverGroups: ['platform'] } },
  inputs: textInputs('name'),
  steps: [
    onRepo('make', 'github.repo.create'),
    {
      id: 'tell',
      adapter: 'http',
      config: {
        url: '${{ env.API }}/register',
        method: 'POST',
        headers: { Authorization: 'Bearer ${{ secrets.API_TOKEN }}' },
        body: { name: '${{ inputs.name }}' },
      },
    },
  ],
};
const PAGE = {
  steps: [
    { id: 'page', action: 'oncall.page@v1', inputs: { service: 'PPAY001', title: 'Refunds are stuck' } },
  ],
};

export const PLUGIN_SETTINGS = { apiToken: API_KEY, fromEmail: 'portal@acme.example' };

export async function startCompany(plugin: string) {
  const [server, paging, collector] = await Promise.all([startServer(), startStandIn(), startCollector()]);

  function configure(settings, standIns, secrets) {
    const { github } = standIns;
    withGitOps()(settings, standIns);
    github.createRepository('acme/shop', {
      'catalog-info.yaml': describeShop('Sells umbrellas'),
      'docs/returns.md': '# Returns\n\nBring the **receipt**.\n\n```js\nconst days = 30;\n```\n',
    });
    github.createRepository(TRUSTED, {
      '.portico/molds/register.yaml': moldText('register', REGISTER),
      '.portico/molds/page.yaml': moldText('page', PAGE),
    });
    // So that groups come from the directory. In the demo they come in the token.
    settings.auth.groups_claim = 'absent';
    settings.github.app = { id: github.app.id };
    settings.plugins = [{ package: plugin, config: { apiUrl: paging.url } }];
    settings.telemetry = { otlp_endpoint: collector.url };
    settings.rate_limits = { enabled: false };
    Object.assign(settings.forge, {
      approval_webhook: { key: 'chat' },
      secrets: { API_TOKEN: { key: 'api_token' } },
      env: { API: server.url },
      allowed_hosts: [server.host],
    });
    Object.assign(secrets, {
      github_app_private_key: github.app.privateKey,
      api_token: SECRET,
      chat: `${server.url}/chat`,
    });
  }

  return {
    server,
    collector,
    configure,
    close: () => [server, paging, collector].forEach((each) => each.close()),
  };
}
