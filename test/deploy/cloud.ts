import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { HTTP_FUNCTIONS, SCHEDULES } from '../../functions/table.ts';
import { FUNCTIONS } from '../../scripts/build-functions.ts';
import { TOPICS } from '../../shared/platform/queue/queue.ts';
import { scratchDir } from '../support/basics.ts';

const TOOL = join(import.meta.dirname, 'cloud-tool.js');
const WORKERS = Object.fromEntries(TOPICS.map((name) => [name, { url: `https://${name}.example.com` }]));
const INVOKER = 'invoker@example.com';

/** A checkout whose PATH holds nothing but stand-ins, so that no real tool can run. */
export function createCloud(siteUrl = '') {
  const root = scratchDir();
  const read = (path: string) => readFileSync(join(root, path), 'utf8');
  const getState = () => JSON.parse(read('cloud.json'));
  const change = (part) =>
    writeFileSync(join(root, 'cloud.json'), JSON.stringify({ ...getState(), ...part }));

  /** Puts a program on the PATH that notes how it was called. */
  function install(name: string, script = '') {
    const start = `#!/bin/sh\n[ "$1" != --version ] || exit 0\necho "$PWD/: ${name} $*" >> "${root}/calls"`;
    writeFileSync(join(root, 'bin', name), `${start}\n${script}`, { mode: 0o755 });
  }

  for (const folder of ['bin', 'terraform']) mkdirSync(join(root, folder));
  writeFileSync(join(root, 'calls'), '');
  writeFileSync(join(root, 'cloud.json'), '{}');
  change({
    source: 'one',
    allowsAllUsers: true,
    sites: [{ name: 'projects/acme-portal/sites/acme-site', type: 'USER_SITE' }],
    services: Object.fromEntries(
      FUNCTIONS.map((name) => [name, { ingress: name in HTTP_FUNCTIONS ? 'all' : 'internal' }]),
    ),
    schedules: Object.fromEntries(SCHEDULES.map(({ name }) => [`portico-${name}`, 'ENABLED'])),
    isQueuePaused: false,
    pushes: Object.fromEntries(
      TOPICS.map((name) => [
        `portico-${name}`,
        { url: WORKERS[name].url, account: INVOKER, audience: WORKERS[name].url },
      ]),
    ),
    variables: { PORTICO_WORKERS: JSON.stringify(WORKERS), PORTICO_INVOKER: INVOKER },
    now: 0,
    operations: [],
    buckets: [],
    exports: {},
    objects: {},
    outputs: {
      url: 'https://portal.example.com',
      site_url: siteUrl,
      site_id: 'acme-site',
      region: 'europe-west1',
      dns_records: ['portal.example.com CNAME acme-site.web.app'],
    },
  });
  install('npm');
  for (const name of ['terraform', 'gcloud', 'firebase'])
    install(name, `exec "${process.execPath}" "${TOOL}" "${root}" ${name} "$@"`);
  vi.stubEnv('PATH', join(root, 'bin'));
  onTestFinished(() => void vi.unstubAllEnvs());

  const listCalls = () => read('calls').replaceAll(root, '').split('\n').filter(Boolean);
  return { root, read, getState, change, install, listCalls };
}
