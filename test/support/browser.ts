import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import axe from 'axe-core';
import { chromium, type BrowserContextOptions, type Page } from 'playwright-core';
import { describe, expect, onTestFinished, vi } from 'vitest';
import { REPOSITORY_ROOT } from './material.ts';
import { startPortico } from './portico.ts';

const BROWSER_NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const QUIET_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
];

const executablePath =
  process.env.CHROMIUM_PATH ||
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => BROWSER_NAMES.map((name) => join(folder, name)))
    .find((path) => existsSync(path));

if (!executablePath) {
  const notice = 'browser tests need Chromium: put it on PATH, or name it in CHROMIUM_PATH';
  if (process.env.CI) throw new Error(notice);
  console.warn(`\n*** SKIPPED: ${notice} ***\n`);
}

/** `describe`, for tests that need a browser. */
export const describeInBrowser = describe.skipIf(!executablePath);

function digestOfSources() {
  const within = (folder: string) =>
    readdirSync(join(REPOSITORY_ROOT, folder), { recursive: true }).map((name) => join(folder, String(name)));
  const helpers = [...within('shared'), ...within('schemas')].filter((name) =>
    /(\.pure|vocabulary)\.ts$/.test(name),
  );
  const hash = createHash('sha256');
  for (const name of [...within('web'), ...helpers, 'vite.config.ts', 'package-lock.json'].sort()) {
    const path = join(REPOSITORY_ROOT, name);
    if (statSync(path).isFile()) hash.update(name).update(readFileSync(path));
  }
  return hash.digest('hex').slice(0, 16);
}

/** False while Vite is busy with another build of this project, which it allows one at a time. */
async function tryToBuild(folder: string) {
  // Each process builds apart and renames, so none ever serves half a build.
  const building = mkdtempSync(`${folder}-`);
  try {
    const vite = join(REPOSITORY_ROOT, 'node_modules/vite/bin/vite.js');
    await promisify(execFile)(
      process.execPath,
      [vite, 'build', '--outDir', building, '--logLevel', 'error'],
      { cwd: REPOSITORY_ROOT, env: { ...process.env, NODE_ENV: 'production' } },
    );
    renameSync(building, folder);
    return true;
  } catch (error) {
    if (existsSync(join(folder, 'index.html'))) return true;
    if (/Found another Vite build/.test(error.message)) return false;
    throw error;
  } finally {
    rmSync(building, { recursive: true, force: true });
  }
}

/** The production build of the SPA, made once for each state of its sources. */
async function builtWeb() {
  const [cache, digest] = [join(REPOSITORY_ROOT, 'node_modules/.cache/portico-web'), digestOfSources()];
  mkdirSync(cache, { recursive: true });
  for (const outdated of readdirSync(cache).filter((name) => !name.startsWith(digest)))
    rmSync(join(cache, outdated), { recursive: true, force: true });
  const folder = join(cache, digest);
  const isBuilt = () => existsSync(join(folder, 'index.html')) || tryToBuild(folder);
  await vi.waitUntil(isBuilt, { timeout: 170_000, interval: 2000 });
  return folder;
}

/** Console errors, which include CSP violations, and uncaught exceptions. */
function collectErrors(page: Page) {
  const errors: string[] = [];
  page.on('pageerror', (error) => errors.push(error.stack ?? error.message));
  page.on('console', (message) => {
    // The browser logs every refused or failed API call, and handling those is the pages' ordinary work.
    const isApiAnswer =
      message.text().startsWith('Failed to load resource') && message.location().url.includes('/api/v1/');
    if (message.type() === 'error' && !isApiAnswer)
      errors.push(`${message.text()} (${message.location().url})`);
  });
  return errors;
}

export const untilLoaded = async (page: Page) => {
  await page.locator('h1').first().waitFor();
  await expect.poll(() => page.getByRole('status', { name: 'Loading' }).count()).toBe(0);
};

/** What axe finds serious or critical on the page as it is. */
export async function seriousViolations(page: Page) {
  if (await page.evaluate('!window.axe')) await page.evaluate(axe.source);
  // Only the violations cross to this process: the whole result is large.
  const violations = await page.evaluate<axe.Result[]>(
    `axe.run({ resultTypes: ['violations'] }).then(({ violations }) => violations)`,
  );
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}\n${node.failureSummary}`));
}

/** Fails on a serious or critical axe violation, once the page has loaded. */
export async function expectAccessible(page: Page) {
  await untilLoaded(page);
  expect(await seriousViolations(page)).toEqual([]);
}

/** The product with its SPA, and a browser. Takes the options of `startPortico`. */
export async function startPortal(options: Parameters<typeof startPortico>[0] = {}) {
  const portico = await startPortico({ ...options, webDir: await builtWeb() });
  const browser = await chromium.launch({ executablePath, args: QUIET_FLAGS });

  /** A signed-out page that lasts for this test, and fails it on a console error or CSP violation. */
  async function visit(path: string, contextOptions: BrowserContextOptions = {}) {
    const context = await browser.newContext({
      baseURL: portico.url,
      viewport: { width: 1440, height: 900 },
      reducedMotion: 'reduce',
      ...contextOptions,
    });
    const page = await context.newPage();
    const errors = collectErrors(page);
    onTestFinished(async () => {
      await context.close();
      expect(errors).toEqual([]);
    });
    await page.goto(path);
    return page;
  }

  /** Like `visit`, signed in through the provider as `admin`, `lead`, `dev`, `viewer` or an email address. */
  async function signIn(person: string, path = '/', contextOptions: BrowserContextOptions = {}) {
    const login_hint = person.includes('@') ? person : `${person}@acme.example`;
    const page = await visit(
      `/api/v1/auth/login?${new URLSearchParams({ login_hint, return_to: path })}`,
      contextOptions,
    );
    await page.locator('#content').waitFor();
    return page;
  }

  async function close() {
    await browser.close();
    await portico.close();
  }
  return { ...portico, visit, signIn, close };
}
export type Portal = Awaited<ReturnType<typeof startPortal>>;
