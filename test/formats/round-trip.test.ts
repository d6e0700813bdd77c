import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { EntityDraft } from '../../schemas/entity.ts';
import { readManifest } from '../../shared/formats/read.ts';
import { validateManifest } from '../../shared/formats/validate.ts';
import { toBackstageEntity, toDocument, writeManifests } from '../../shared/formats/write.ts';
import { parseDocuments, toYaml } from '../../shared/formats/yaml.ts';
import { listViolations } from '../../shared/platform/validation.ts';
import { draft, json } from './arbitraries.ts';
import { assertBackstageAccepts } from './support.ts';

const seeded = { seed: 20_260_114, numRuns: Number(process.env.PROPERTY_RUNS ?? 300) };
const holds = (arbitrary, check) => fc.assert(fc.asyncProperty(arbitrary, check), seeded);

describe('for any value', () => {
  it('toYaml is read back alike', () =>
    holds(json, async (value) => {
      deepStrictEqual(
        parseDocuments(toYaml(value)).map((document) => document.value),
        [value],
      );
    }));

  it('in any field of any format, reading gives diagnostics and lawful drafts, and never throws', () => {
    const samples = [
      {
        apiVersion: 'portico/v1',
        kind: 'Service',
        metadata: { name: 'a', links: [{ title: 'T', url: 'https://a.example' }] },
        spec: { dependsOn: ['b'], system: 's', relations: [{ type: 'calls', target: 'b' }] },
        origin: { format: 'gantry' },
      },
      {
        apiVersion: 'backstage.io/v1alpha1',
        kind: 'Component',
        metadata: {
          name: 'a',
          namespace: 'n',
          tags: ['t'],
          labels: { a: 'b' },
          links: [{ url: 'https://a.example' }],
        },
        spec: { type: 'service', owner: 'o', lifecycle: 'x', dependsOn: ['resource:b'] },
      },
      {
        apiVersion: 'backstage.io/v1alpha1',
        kind: 'Location',
        metadata: { name: 'a' },
        spec: { target: 'a', targets: ['b'] },
      },
      {
        schemaVersion: 1,
        service: { id: 'a', name: 'A', type: 'api' },
        owner: [{ type: 'team', id: 'o' }],
        tags: ['t'],
        links: [{ name: 'n', url: './a.md', icon: 'Link' }],
        relations: [{ type: 'calls', target: 'service:b' }],
        extras: [{ type: 'slackchannel', target: '#a' }],
        integrations: { runbooks: [{ path: 'r.md' }] },
        interfaces: { http: { openapi: 'a.yaml' } },
      },
      {
        apiVersion: 'gantry.io/v1',
        kind: 'Service',
        metadata: { name: 'a', owner: 'o' },
        spec: {
          type: 't',
          repoUrl: 'https://a.example',
          links: [{ title: 'T', url: 'https://a.example' }],
          dependsOn: [{ kind: 'API', name: 'b' }],
        },
      },
      {
        apiVersion: 'forgeportal/v1',
        kind: 'service',
        metadata: { name: 'a', links: [{ title: 'T', url: 'https://a.example' }] },
        spec: { owner: 'o', providesApi: ['b'] },
      },
      {
        manifest_version: 1,
        slug: 'a',
        name: 'A',
        hub: { order: 1 },
        auth: { required_groups: ['g'] },
        lifecycle: { status: 'active' },
        dependencies: ['b'],
      },
    ];
    const pathsIn = (value, path = []) =>
      typeof value === 'object'
        ? Object.keys(value).flatMap((key) => [[...path, key], ...pathsIn(value[key], [...path, key])])
        : [];
    const places = samples.flatMap((sample) => pathsIn(sample).map((path) => ({ sample, path })));
    return holds(fc.array(fc.tuple(fc.constantFrom(...places), json), { minLength: 5 }), async (changes) => {
      for (const [{ sample, path }, value] of changes) {
        const damaged = structuredClone(sample);
        path.slice(0, -1).reduce((parent, key) => parent[key], damaged)[path.at(-1)] = value;
        const file = await readManifest(toYaml(damaged));
        for (const entity of file.entities) expect(listViolations(EntityDraft, entity.draft)).toEqual([]);
        if (file.unreadable) expect(file.diagnostics.map(({ severity }) => severity)).toContain('error');
      }
    });
  });
});

describe('for any entity', () => {
  it('portico/v1 loses nothing, as YAML or as JSON', () =>
    holds(draft, async (original) => {
      const asJson = JSON.stringify([toDocument(original, 'portico')]);
      for (const [text, expected] of [
        [writeManifests([original], 'portico'), original],
        [asJson, JSON.parse(JSON.stringify(original))],
      ]) {
        const file = await readManifest(text, { strict: true });
        deepStrictEqual(
          file.entities.map((entity) => entity.draft),
          [expected],
        );
      }
    }));

  it("the Backstage form passes Backstage's validators and ours", () =>
    holds(draft, async (original) => {
      await assertBackstageAccepts(toBackstageEntity(original));
      const { errors } = await validateManifest(writeManifests([original], 'backstage'));
      // Backstage's format has no way to say that a `$text` key is plain data.
      expect(errors.filter(({ message }) => !message.includes('that is not a path'))).toEqual([]);
    }));

  it('the Shoehorn form is valid', () =>
    holds(draft, async (original) => {
      expect((await validateManifest(writeManifests([original], 'shoehorn'))).errors).toEqual([]);
    }));
});
