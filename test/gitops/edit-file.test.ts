import { expect, it } from 'vitest';
import { toEntityKey } from '../../shared/core/reference.ts';
import { readManifest } from '../../shared/formats/read.ts';
import { editFile } from '../../shared/gitops/internal/edit-file.ts';
import { parseConfig } from '../../shared/platform/config/load.ts';
import { manifest } from './support.ts';

const GANTRY = `# The shop's front door
kind: Service
apiVersion: gantry.io/v1
metadata:
  owner: shop # since the merger
  name: door
  tags: [web, edge]

spec:
  # Not yet for customers
  lifecycle: experimental
  type: backend
  system: commerce
`;
const BACKSTAGE = `apiVersion: backstage.io/v1alpha1
kind: Component
metadata:
  name: door
  tags:
  - web # public
  - edge
spec:
  owner: shop # since the merger
  type: service
  lifecycle: experimental
`;

const draftOf = async (text: string) => (await readManifest(text)).entities[0].draft;
async function edited(text: string, change) {
  const draft = await draftOf(text);
  return editFile(text, new Map([[toEntityKey(draft), change && { ...draft, ...change }]]), {});
}

it.each([
  ['Gantry', GANTRY],
  ['Backstage', BACKSTAGE],
  ['widely indented', GANTRY.replaceAll('\n  ', '\n    ')],
  ['Windows', GANTRY.replaceAll('\n', '\r\n')],
])('changes only the edited values of a %s file', async (_, text) => {
  const result = await edited(text, { lifecycle: 'production', owner_ref: 'till' });
  expect(result).toBe(text.replace('experimental', 'production').replace('owner: shop', 'owner: till'));
});

it('keeps the comments on the items of a list', async () => {
  expect(await edited(BACKSTAGE, { tags: ['web', 'new'] })).toBe(BACKSTAGE.replace('edge', 'new'));
});

it('turns a file into our format, comments and all, when its own cannot say the change', async () => {
  const change = { relations: [{ type: 'dependsOn', target: 'database:default/doors', notes: 'Read only' }] };
  const result = await edited(GANTRY, change);
  expect(result).toContain('apiVersion: portico/v1');
  expect(result).toContain('owner: shop # since the merger');
  expect(await draftOf(result)).toEqual({ ...(await draftOf(GANTRY)), ...change });
});

it('leaves the other documents of a file as they are', async () => {
  const other = `---\n${manifest('other', '"Oddly"   # spaced')}`;
  expect(await edited(`${GANTRY}${other}`, { lifecycle: 'production' })).toBe(
    GANTRY.replace('experimental', 'production') + other,
  );
  expect(await edited(`${GANTRY}${other}`, undefined)).toBe(other);
});

it.each(['..', 'a/../..', 'a//b', 'a\\b'])('refuses the base path %s', (base_path) => {
  const settings = {
    public_url: 'https://portal.example',
    gitops: { repository: 'acme/catalog', base_path },
  };
  expect(() => parseConfig(settings)).toThrow('gitops.base_path');
});
