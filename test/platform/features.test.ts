import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { FEATURE_ORDER } from '../../.dependency-cruiser.js';
import { enqueue } from '../../shared/platform/jobs/enqueue.ts';
import { defineJob, defineJobHandler } from '../../shared/platform/jobs/job.ts';
import { scratchDir } from '../support/basics.ts';
import { REPOSITORY_ROOT } from '../support/material.ts';
import { startPortico } from '../support/portico.ts';

function createLicenceFeature() {
  const licences = new Map<string, string>();
  const job = defineJob('licences.index', 'sync');
  const collector = {
    name: 'licences',
    async collect(ctx, { repository, read }) {
      const payload = { name: repository.name, text: String(await read('LICENSE')) };
      await ctx.store.transaction((tx) => enqueue(ctx, tx, job, payload));
      return {};
    },
    remove: async () => undefined,
  };
  const syncWork = {
    handlers: [
      defineJobHandler({
        job,
        run: async (_ctx, { payload }) => void licences.set(payload.name, payload.text),
      }),
    ],
  };
  const searchSource = {
    type: 'doc',
    permission: 'docs:read',
    async find(_ctx, query) {
      const top = [...licences]
        .filter(([, text]) => text.includes(query))
        .map(([name, snippet]) => ({
          id: name,
          score: 1,
          hit: () => ({ type: 'doc', name, title: `Licence of ${name}`, url: '/', snippet }),
        }));
      return { total: top.length, top };
    },
  };
  return {
    parts: {
      collector: async () => ({ collector }),
      searchSource: async () => ({ searchSource }),
      syncWork: async () => ({ syncWork }),
    },
  };
}

it('takes a collector, a job and a search source from a feature that no other knows', async () => {
  const portico = await startPortico({ features: [createLicenceFeature()] });
  onTestFinished(portico.close);
  portico.github.createRepository('acme/shop', { LICENSE: 'Zlib', 'README.md': '# Under Zlib' });
  await portico.fire('crawl');
  const { data, counts } = (await portico.admin.get('search?q=Zlib&type=doc')).body;
  expect([data.map(({ title }) => title).sort(), counts]).toEqual([
    ['Licence of shop', 'Under Zlib'],
    { doc: 2 },
  ]);
});

it('refuses each kind of forbidden import, and no other', () => {
  const cwd = scratchDir();
  const files = {
    'shared/catalog/a.ts': "import type { B } from './b.ts'; export type A = B;",
    'shared/catalog/b.ts': "import type { A } from './a.ts'; export type B = A[];",
    'shared/catalog/own.ts': "import './internal/secret.ts'; import '../search/words.ts';",
    'shared/catalog/internal/secret.ts': '',
    'shared/search/words.ts': '',
    'shared/search/later.ts': "import '../catalog/own.ts';",
    'shared/access/beside.ts': "import '../search/words.ts';",
    'shared/docs/nosy.ts': "import '../catalog/internal/secret.ts';",
    'shared/docs/unlisted.ts': "import '../licences/new.ts';",
    'shared/docs/up.ts': "import '../../functions/nosy.ts';",
    'shared/licences/new.ts': "import '../catalog/own.ts';",
    'functions/nosy.ts': "import '../shared/catalog/internal/secret.ts';",
    'web/code.ts': "import '../shared/search/words.ts';",
    'web/types.ts': "import type { A } from '../shared/catalog/a.ts'; export type C = A;",
  };
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), text);
  }
  const [command, config] = ['node_modules/.bin/depcruise', '.dependency-cruiser.js'].map((path) =>
    join(REPOSITORY_ROOT, path),
  );
  const { stdout } = spawnSync(
    command,
    ['--config', config, '--output-type', 'json', 'shared', 'functions', 'web'],
    { cwd },
  );
  const { violations } = JSON.parse(String(stdout)).summary;
  expect(violations.map(({ from, rule }) => `${from} ${rule.name}`).sort()).toEqual([
    'functions/nosy.ts internal-is-private-to-its-feature',
    'shared/access/beside.ts features-import-only-earlier-ones',
    'shared/catalog/a.ts no-cycle',
    'shared/docs/nosy.ts internal-is-private-to-its-feature',
    'shared/docs/unlisted.ts features-import-only-earlier-ones',
    'shared/docs/up.ts layers-import-only-lower-ones',
    'shared/search/later.ts features-import-only-earlier-ones',
    'web/code.ts the-web-app-takes-only-types-and-pure-code',
  ]);
});

it('draws the order of the features in the manual', () => {
  const diagram = FEATURE_ORDER.map((row) => row.join('   ')).join('\n');
  expect(readFileSync(join(REPOSITORY_ROOT, 'docs/architecture.md'), 'utf8')).toContain(`\n${diagram}\n`);
});
