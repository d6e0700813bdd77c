import { getRequestListener } from '@hono/node-server';
import { listen } from '../../shared/platform/local/listen.ts';
import { readDemoDirectory } from '../directory.ts';
import type { StandIn } from '../stand-in.ts';
import { createOktaApi } from './api.ts';
import { createOktaState, type OktaState } from './state.ts';
import { OktaTokenIssuer } from './tokens.ts';

const DISTRIBUTION_LISTS = [
  'engineering',
  'everyone',
  'incident-response',
  'security-champions',
  'lunch-and-learn',
];

export interface OktaStandIn extends StandIn {
  url: string;
  state: OktaState;
  tokens: OktaTokenIssuer;
}

/** Okta's Management API on loopback, with the demo company in it. It keeps nothing between runs. */
export async function startOktaStandIn(): Promise<OktaStandIn> {
  const [listener, directory] = await Promise.all([listen(0), readDemoDirectory()]);
  const [state, tokens] = [createOktaState(directory), new OktaTokenIssuer()];
  const answer = getRequestListener(createOktaApi(state, tokens).fetch, { overrideGlobalObjects: false });
  listener.answerWith((request, response) => void answer(request, response));
  return {
    url: listener.url,
    state,
    tokens,
    settings: { directory: { domain: listener.url, lists: [...DISTRIBUTION_LISTS] } },
    secrets: { okta_api_token: tokens.apiToken },
    close: () => listener.close(),
  };
}
