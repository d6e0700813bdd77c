import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { listen, LOOPBACK, type HttpListener } from '../../shared/platform/local/listen.ts';
import { createLocalSecrets } from '../../shared/platform/local/local-secrets.ts';
import { createLogger } from '../../shared/platform/log.ts';
import { CommandError, EXIT } from '../failure.ts';
import { readConfigFile } from './config-file.ts';
import { followFirstCrawl } from './first-crawl.ts';
import { startLocalHost, type LocalHost } from './local-host.ts';
import { ensurePluginKey, setPluginFolder } from './plugins.ts';
import { openTerminal, type ServeTerminal } from './terminal.ts';

export interface ServeOptions {
  port: number;
  host: string;
  data?: string;
  config?: string;
  demo?: boolean;
  repos?: string;
  trustProxy?: boolean;
}

interface Running {
  host: LocalHost;
  terminal?: ServeTerminal;
  /** Resolves when the demo has all of its data. */
  seeded?: Promise<void>;
  /** What a terminal shows last. */
  closingLines: string;
  close(): Promise<void>;
}

/** Jobs save their place and resume at the next start, so a slow one is not waited for. */
const STOP_GRACE_MS = 10_000;

function assertOptions({ demo, repos, host }: ServeOptions): void {
  const refuse = (message: string) => new CommandError(message, EXIT.invalidInput);
  if (repos && !demo) throw refuse('--repos works only with --demo');
  if (repos && !existsSync(repos)) throw refuse(`--repos: ${repos} does not exist`);
  if (demo && host !== LOOPBACK)
    throw refuse('The demo lets anyone sign in as admin, so it runs on loopback only');
}

function openOutput(level: string) {
  const terminal = process.stdout.isTTY ? openTerminal(level, process.stdout) : undefined;
  return { terminal, log: terminal?.log ?? createLogger({ level }) };
}

async function startInstallation(listener: HttpListener, options: ServeOptions): Promise<Running> {
  const config = await readConfigFile(options.config ?? 'portico.yaml');
  const dataDir = resolve(options.data ?? '.portico/data');
  const { log, terminal } = openOutput(config.log_level);
  const host = await startLocalHost({
    listener,
    dataDir,
    config,
    secretSource: createLocalSecrets(process.env.PORTICO_SECRETS_DIR ?? join(dataDir, 'secrets')),
    log,
    trustProxy: options.trustProxy,
  });
  const address = `Portico is listening on ${listener.url}, for ${config.public_url}`;
  if (!terminal) console.error(address);
  return { host, terminal, closingLines: address, close: () => host.close() };
}

async function startDemoMode(listener: HttpListener, options: ServeOptions): Promise<Running> {
  const { startDemo } = await import('./demo.ts');
  const dataDir = resolve(options.data ?? '.portico/demo');
  if (options.config) ensurePluginKey(dataDir);
  const { log, terminal } = openOutput('info');
  const demo = await startDemo({
    listener,
    dataDir,
    reposDir: options.repos && resolve(options.repos),
    configFile: options.config,
    log,
  });
  const address = `Portico is running at ${listener.url}`;
  if (!terminal) log.info(`${address} with an admin API key in ${demo.demoPath}`);
  const closingLines = `An admin API key is in ${demo.demoPath}. Ctrl-C stops the demo.\n\n${address}`;
  return { ...demo, terminal, closingLines };
}

async function showStart(
  { host, terminal, seeded, closingLines }: Running,
  url: string,
  signal: AbortSignal,
) {
  if (!terminal) return;
  terminal.showProgress(`Starting at ${url}`);
  const crawl = await followFirstCrawl(host, (text) => terminal.showProgress(`${url}  ${text}`), signal);
  await seeded;
  terminal.finishProgress(crawl ? `${crawl}\n${closingLines}` : closingLines);
}

/** Runs until a signal asks it to stop. */
export async function serve(options: ServeOptions): Promise<void> {
  assertOptions(options);
  setPluginFolder(dirname(resolve(options.config ?? 'portico.yaml')));
  const stopping = new AbortController();
  const stopRequested = once(stopping.signal, 'abort');
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stopping.abort());
  const listener = await listen(options.port, options.host);
  const running = await (options.demo ? startDemoMode : startInstallation)(listener, options).catch(
    async (error: unknown) => {
      await listener.close();
      throw error;
    },
  );
  const { log } = running.host.platform;
  // A promise that a plugin forgot to await must not end everybody's portal.
  process.on('unhandledRejection', (err) =>
    log.error({ err }, 'A promise was rejected, and nothing was waiting for it'),
  );
  showStart(running, listener.url, stopping.signal).catch((err: unknown) => {
    if (!stopping.signal.aborted) log.error({ err }, "The first crawl's progress cannot be read");
  });
  await stopRequested;
  setTimeout(() => process.exit(), STOP_GRACE_MS).unref();
  await running.close();
}
