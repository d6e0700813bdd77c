import { setTimeout } from 'node:timers/promises';
import { Agent, ProxyAgent, request, type Dispatcher } from 'undici';
import { isMapping, type Mapping } from '../../shared/core/values.ts';
import { getErrorMessage } from '../../shared/platform/errors.ts';
import { MINUTE, SECOND } from '../../shared/platform/limits/units.ts';
import { CommandError, EXIT } from '../failure.ts';
import type { ClusterAccess } from './kubeconfig.ts';
import { getText, listItems } from './objects.ts';

const PAGE_SIZE = 500;
const ATTEMPTS = 3;
const LONGEST_WAIT_SECONDS = 30;

export class ClusterApiError extends CommandError {
  constructor(
    readonly status: number,
    path: string,
    reason = 'no reason given',
  ) {
    super(`The cluster answered ${path} with ${status}: ${reason}`);
  }
}

/** Reads from a Kubernetes API server. */
export class ClusterApi {
  private readonly dispatcher: Dispatcher;

  constructor(private readonly access: ClusterAccess) {
    const { ca, cert, key, servername, insecure, proxy } = access;
    // Like kubectl, trust the given authority even if it is an intermediate.
    const tls = { ca, cert, key, servername, rejectUnauthorized: !insecure, allowPartialTrustChain: !!ca };
    this.dispatcher = proxy ? new ProxyAgent({ uri: proxy, requestTls: tls }) : new Agent({ connect: tls });
  }

  async get(path: string, query: Record<string, string> = {}): Promise<Mapping> {
    for (let attempt = 1; ; attempt++) {
      const { status, retryAfter, content } = await this.send(path, query);
      if (status === 200 && isMapping(content)) return content;
      if ((status !== 429 && status < 500) || attempt === ATTEMPTS) {
        throw new ClusterApiError(
          status,
          path,
          status === 200 ? 'it is not JSON' : getText(content, 'message'),
        );
      }
      await setTimeout(SECOND * Math.min(LONGEST_WAIT_SECONDS, retryAfter >= 0 ? retryAfter : 1));
    }
  }

  /** Every page, or a failure: part of a list would be taken for workloads that are gone. */
  async list(path: string, attempt = 1): Promise<unknown[]> {
    const items: unknown[] = [];
    let next: string | undefined;
    try {
      do {
        const page = await this.get(path, { limit: String(PAGE_SIZE), ...(next && { continue: next }) });
        if (!Object.hasOwn(page, 'items')) throw new ClusterApiError(200, path, 'it is not a list');
        for (const item of listItems(page)) items.push(item);
        next = getText(page, 'metadata.continue');
      } while (next);
      return items;
    } catch (error) {
      const hasExpired = error instanceof ClusterApiError && error.status === 410;
      if (hasExpired && attempt < ATTEMPTS) return this.list(path, attempt + 1);
      throw error;
    }
  }

  close(): Promise<void> {
    return this.dispatcher.destroy();
  }

  private async send(path: string, query: Record<string, string>) {
    const { server, token, impersonation } = this.access;
    try {
      const { statusCode, headers, body } = await request(server + path, {
        query,
        dispatcher: this.dispatcher,
        headers: {
          accept: 'application/json',
          ...impersonation,
          ...(token && { authorization: `Bearer ${token}` }),
        },
        signal: AbortSignal.timeout(MINUTE),
      });
      const content = await body.json().catch((error: unknown) => {
        if (!(error instanceof SyntaxError)) throw error;
      });
      return { status: statusCode, retryAfter: Number(headers['retry-after']), content };
    } catch (error) {
      throw new CommandError(`Cannot reach the cluster at ${server}: ${getErrorMessage(error)}`, EXIT.error, {
        cause: error,
      });
    }
  }
}
