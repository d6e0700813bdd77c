import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { readKubeObjects } from '../../cli/kubernetes/files.ts';
import { scratchDir } from '../support/basics.ts';
import { workload } from './support.ts';

const items = [workload('cart'), workload('till')];
const list = { apiVersion: 'v1', items, kind: 'List', metadata: { resourceVersion: '' } };
const yaml = stringify(list);
const path = join(scratchDir(), 'objects');

function read(text: string) {
  writeFileSync(path, text);
  return readKubeObjects(path);
}

test.each([
  ["kubectl's YAML", yaml],
  ['one document for each object', items.map((item) => stringify(item)).join('---\n')],
  ['JSON that jq has stripped to its items', JSON.stringify({ items })],
])('%s is read', async (_name, text) => {
  expect(await read(text)).toMatchObject([{ metadata: { name: 'cart' } }, { metadata: { name: 'till' } }]);
});

test("kubectl's YAML is refused at whichever line its items are cut off", async () => {
  const lines = yaml.split('\n');
  for (let count = 2; count <= lines.indexOf('kind: List'); count++) {
    await expect(read(lines.slice(0, count).join('\n'))).rejects.toMatchObject({
      exitCode: 4,
      message: expect.stringContaining('seems to be cut off'),
    });
  }
});

test.each([
  ['only one page of a list', JSON.stringify({ ...list, metadata: { continue: 'next' } })],
  ['alias that cannot be expanded', 'kind: Deployment\nmetadata: *hunter2\n'],
])('a file is refused for: %s', async (words, text) => {
  const error = await read(text).catch((thrown) => thrown);
  expect(error).toMatchObject({ exitCode: 4, message: expect.stringContaining(words) });
  expect(error.message).not.toContain('hunter2');
});
