// Firestore counts what a commit deletes towards its 10 MiB, and so does the local store.

import { randomBytes } from 'node:crypto';
import { expect, it, onTestFinished } from 'vitest';
import { applySourceFileChanges, readSourceFile } from '../../shared/catalog/source-files.ts';
import { enqueueAlone } from '../../shared/platform/jobs/enqueue.ts';
import { compactShard, heads, segments } from '../../shared/platform/replica/log.ts';
import { publishEntry } from '../../shared/platform/replica/publish.ts';
import { manifest, numbered, startCrawling } from '../crawl/support.ts';
import { PNG } from '../docs/support.ts';
import { handDrivenPlatform } from '../support/platform.ts';

/** Text that deflates to about `bytes`. */
const noise = (bytes: number) => randomBytes(bytes).toString('base64');

const countStored = ({ platform }, collection: string) =>
  platform.driver.count({ tenant: 'default', collection }, { equal: {} });

it('moves a folder of 40 images, and then replaces them with small ones', async () => {
  const portico = await startCrawling();
  const inFolder = (folder, content) =>
    Object.fromEntries(numbered(40, folder).map((name) => [`${name}.png`, content]));
  const showing = (images) => ({
    ...images,
    'README.md': Object.keys(images)
      .map((path) => `![](${path})`)
      .join('\n'),
  });
  const image = Buffer.concat([PNG, randomBytes(300_000)]);
  portico.github.createRepository('acme/shop', showing(inFolder('old/a', image)));
  await portico.crawl();
  for (const changes of [
    { ...inFolder('old/a', null), ...showing(inFolder('new/a', image)) },
    inFolder('new/a', PNG),
  ]) {
    await portico.deliver(portico.github.commit('acme/shop', changes).webhook);
    expect(await portico.problems('severity=error')).toEqual([]);
    expect(await countStored(portico, 'doc_images')).toBe(40);
  }
});

it('deletes a page with many long versions', async () => {
  const portico = await startCrawling();
  const { admin } = portico;
  const { id } = (await admin.post('docs', { title: 'Plan', content: '' })).data;
  const content = '語'.repeat(60_000);
  for (let edit = 0; edit < 60; edit++) await admin.put(`docs/${id}`, { title: `Plan ${edit}`, content });
  expect((await admin.delete(`docs/${id}`)).status).toBe(204);
  expect((await admin.get(`docs/${id}/versions/61`)).status).toBe(404);
  await portico.settle();
  expect(await countStored(portico, 'doc_versions')).toBe(0);
});

it('deletes many large source files', async () => {
  const { ctx, close } = handDrivenPlatform();
  onTestFinished(close);
  const save = (content) =>
    applySourceFileChanges(
      ctx,
      'repo:1',
      numbered(200, 'file').map((path) => ({ path, content })),
    );
  await save('word '.repeat(12_000));
  await save(null);
  expect(await readSourceFile(ctx, 'repo:1', 'file-199')).toBeUndefined();
});

it('drops the large definitions of many entities at once', async () => {
  const portico = await startCrawling();
  const names = numbered(15, 'api');
  const definition = noise(720_000);
  const describeAll = (more: string) =>
    Object.fromEntries(names.map((name) => [`${name}/catalog-info.yaml`, manifest(name) + more]));
  portico.github.createRepository('acme/apis', describeAll(`  definition: ${definition}\n`));
  await portico.crawl();
  expect(await countStored(portico, 'entity_large_values')).toBe(15);
  await portico.deliver(portico.github.commit('acme/apis', describeAll('')).webhook);
  expect(await portico.problems('severity=error')).toEqual([]);
  expect(await countStored(portico, 'entity_large_values')).toBe(0);
});

it('compacts a shard whose segments are too many for one commit', async () => {
  const portico = await startCrawling();
  const ctx = portico.context();
  const replica = { name: 'test-large', shards: 1, scanSource: undefined };
  const text = noise(700_000);
  for (let change = 0; change < 16; change++)
    await ctx.store.transaction((tx) => publishEntry(ctx, tx, replica, 'only', text));
  await enqueueAlone(ctx, compactShard, { lane: 'test-large:0' }, { key: 'test-large:0' });
  await portico.settle();
  expect(await ctx.store.get(heads, 'test-large:0')).toMatchObject({ segments: [], snapshot: { seq: 16 } });
  expect(await countStored(portico, segments.name)).toBe(0);
});
