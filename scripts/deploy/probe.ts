import { setTimeout as sleep } from 'node:timers/promises';
import { CommandError } from '../../cli/failure.ts';
import { HTTP_FUNCTIONS } from '../../functions/table.ts';

export interface Patience {
  tries: number;
  pauseMs: number;
}

/** A new grant, and a new site, can each take minutes to work. */
export const PATIENCE: Patience = { tries: 40, pauseMs: 10_000 };

/** Portico's own refusal is an answer too. Google's refusals are HTML. */
async function fetchFault(url: string): Promise<string | undefined> {
  try {
    const response = await fetch(url, { redirect: 'manual', signal: AbortSignal.timeout(60_000) });
    const isOurs = /^\{"(data|error)":/.test(await response.text());
    return isOurs && response.status < 500 ? undefined : `${url} gave ${response.status}`;
  } catch {
    return `${url} could not be reached`;
  }
}

/** Calls each HTTPS function through Hosting, as a browser would. */
export async function requireAnswers(siteUrl: string, { tries, pauseMs }: Patience): Promise<void> {
  for (let tried = 1; ; tried++) {
    const results = await Promise.all(
      Object.entries(HTTP_FUNCTIONS).map(async ([name, [path = '']]) => {
        const fault = await fetchFault(siteUrl + path);
        return fault ? [`  ${name}: ${fault}`] : [];
      }),
    );
    const faults = results.flat();
    if (faults.length === 0) return;
    if (tried >= tries) {
      throw new CommandError(
        `Everything was uploaded, but the API does not answer:\n${faults.join('\n')}\n` +
          'A 403 means that Cloud Run refuses Hosting: see "Where allUsers is forbidden" in docs/deploy.md. ' +
          "For anything else, read the function's log.",
      );
    }
    if (tried === 1) console.error('Waiting for the API to answer.');
    await sleep(pauseMs);
  }
}
