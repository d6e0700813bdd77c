import { expect, it } from 'vitest';
import { jobs } from '../../shared/platform/jobs/job.ts';
import { MINUTE } from '../../shared/platform/limits/units.ts';
import { numbered, startCrawling } from '../crawl/support.ts';
import { PNG } from './support.ts';

it('pauses a slow crawl between batches of docs and images, and a recrawl too, and copies each once', async () => {
  const portico = await startCrawling();
  const { driver } = portico.platform;
  const images = numbered(11, 'picture').map((name) => `${name}.png`);
  portico.github.createRepository('acme/shop', {
    'README.md': images.map((path) => `![](${path})`).join('\n'),
    ...Object.fromEntries(images.map((path) => [path, PNG])),
    ...Object.fromEntries(numbered(110, 'docs/page').map((name) => [`${name}.md`, `# ${name}`])),
  });

  // Each batch takes longer than a worker may work.
  let batches = [];
  const transact = driver.transact.bind(driver);
  driver.transact = (work) =>
    transact(async (reads) => {
      const writes = await work(reads);
      const copied = writes.filter(({ location }) => ['docs', 'doc_images'].includes(location.collection));
      if (copied.length > 0) {
        const open = await portico.context().store.list(jobs, 'open');
        const { lease } = open.find(({ type, lease }) => lease && type === 'crawl.repository');
        batches.push({ lease, size: copied.length });
        portico.clock.advance(7 * MINUTE);
      }
      return writes;
    });

  for (const start of [portico.crawl, () => portico.run('admin/recrawl')]) {
    batches = [];
    expect(await start()).toMatchObject({ status: 'succeeded' });
    expect(batches.map(({ size }) => size)).toEqual([100, 11, 10, 1]);
    expect(new Set(batches.map(({ lease }) => lease)).size).toBe(4);
  }
});
