import { getRequestListener } from '@hono/node-server';
import { listen } from '../../shared/platform/local/listen.ts';
import { readDemoDirectory } from '../directory.ts';
import type { StandIn } from '../stand-in.ts';
import { oktaApi } from './api.ts';
import { initialState, type OktaState } from './state.ts';
import { Tokens } from './tokens.ts';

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
  tokens: Tokens;
}

/** Okta's Management API on loopback, with the demo company in it. It keeps nothing between runs. */
export async function startOktaStandIn(): Promise<OktaStandIn> {
  const [listener, directory] = await Promise.all([listen(0), readDemoDirectory()]);
  const [state, tokens] = [initialState(directory), new Tokens()];
  const answer = getRequestListener(oktaApi(state, tokens).fetch, { overrideGlobalObjects: false });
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
