import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as features from '../../functions/features.ts';
import { FACETS } from '../../schemas/catalog-api.ts';
import { loadCatalog } from '../../shared/catalog/entity-index.ts';
import { countFacets, listEntities } from '../../shared/catalog/query.ts';
import { entityReplica } from '../../shared/catalog/rows.ts';
import { searchSource } from '../../shared/catalog/search-source.ts';
import { createSystemActor } from '../../shared/platform/actor.ts';
import { parseConfig } from '../../shared/platform/config/load.ts';
import { createContext } from '../../shared/platform/context.ts';
import { LocalDatabase } from '../../shared/platform/local/database.ts';
import { SqliteDriver } from '../../shared/platform/local/sqlite-driver.ts';
import { createPlatform } from '../../shared/platform/platform.ts';
import { publishEntry } from '../../shared/platform/replica/publish.ts';
import { capturedLog } from '../support/basics.ts';
import { propertyRuns } from './property-runs.ts';

// Few values, so that entities collide. No word is the beginning of another, or one typo from it.
const NAMES = ['orders', 'Orders', 'billing', 'crew'];
const WORDS = ['orders', 'billing', 'kafka', 'ledger', 'python'];
const oneOf = (...values) => fc.constantFrom(...values);
const maybe = (...values) => oneOf(null, ...values);
const [kind, namespace] = [oneOf('service', 'api', 'group'), oneOf('default', 'shop')];
const tag = oneOf('kafka', 'Kafka', 'python');

const entity = fc.record({
  kind,
  namespace,
  name: oneOf(...NAMES),
  title: maybe('Ledger'),
  description: fc.subarray(WORDS).map((words) => words.join(' ') || null),
  type: maybe('grpc', 'gRPC', 'rest'),
  tier: oneOf(null),
  lifecycle: maybe('production', 'experimental'),
  owner_ref: maybe('crew', 'team:Crew', 'group:default/crew', 'others'),
  tags: fc.uniqueArray(tag, { maxLength: 2 }),
});
const relation = fc
  .tuple(kind, namespace, oneOf(...NAMES))
  .map(([kind, namespace, name]) => ({ type: 'dependsOn', target: `${kind}:${namespace}/${name}` }));
const change = fc.record({
  id: oneOf(...'abcdefgh'),
  content: fc.option(fc.record({ entity, relations: fc.array(relation, { maxLength: 3 }) }), { freq: 4 }),
});
const filters = fc.record(
  {
    kind: fc.uniqueArray(kind, { minLength: 1 }),
    tag: fc.uniqueArray(tag, { minLength: 1, maxLength: 2 }),
    type: oneOf(['GRPC'], ['rest', 'grpc']),
    owner: oneOf(['crew'], ['others']),
    q: fc.subarray(WORDS, { minLength: 1, maxLength: 2 }).map((words) => words.join(' ')),
  },
  { requiredKeys: [] },
);
const round = fc.record({ changes: fc.array(change, { minLength: 1, maxLength: 6 }), filters });

const lower = (text) => text?.toLowerCase();
const keyOf = ({ kind, namespace, name }) => lower(`${kind}:${namespace}/${name}`);
const ownerOf = ({ owner_ref }) => lower(owner_ref)?.replace(/.*[:/]/, '');
const valuesOf = (entity, facet) =>
  [facet === 'owner' ? ownerOf(entity) : entity[facet]].flat().filter(Boolean).map(lower);

function naiveMatches(rows, { kind, tag = [], type, owner, q }) {
  const anyOf = (entity, facet, wanted) =>
    !wanted || wanted.some((each) => valuesOf(entity, facet).includes(lower(each)));
  const wordsOf = ({ name, title, description, tags }) =>
    lower([name, title, description, ...tags].join(' ')).split(' ');
  const order = ({ name, namespace, kind }) => lower(`${name} ${namespace} ${kind}`);
  return rows
    .map(({ entity }) => entity)
    .filter((each) => anyOf(each, 'kind', kind) && anyOf(each, 'type', type) && anyOf(each, 'owner', owner))
    .filter((each) => tag.every((wanted) => anyOf(each, 'tags', [wanted])))
    .filter((each) => !q || q.split(' ').every((word) => wordsOf(each).includes(word)))
    .sort((a, b) => (order(a) < order(b) ? -1 : 1));
}

function naiveCounts(entities, facet) {
  const counts = {};
  for (const value of entities.flatMap((each) => [...new Set(valuesOf(each, facet))])) {
    counts[value] = (counts[value] ?? 0) + 1;
  }
  return counts;
}

function naiveEdges(rows) {
  return rows.flatMap(({ entity, relations }) => {
    const owner = entity.owner_ref ? [{ type: 'ownedBy', target: `group:default/${ownerOf(entity)}` }] : [];
    return [...relations, ...owner].map(({ type, target }) => {
      const to = rows.find((row) => keyOf(row.entity) === lower(target));
      return `${entity.id} ${type} ${to?.entity.id}`;
    });
  });
}

async function answersOf(ctx, filters) {
  const catalog = await loadCatalog(ctx);
  const edges = (direction) =>
    catalog
      .rows()
      .flatMap((row) =>
        catalog[direction](row).map(({ from, type, to }) => `${from.entity.id} ${type} ${to?.entity.id}`),
      );
  const list = async (sort) =>
    (await listEntities(ctx, { ...filters, sort, offset: 0, limit: 100 })).data.map(({ id }) => id);
  const search = async (q) =>
    (await searchSource.find(ctx, q, 100)).top.map(({ score, hit }) => [score, hit()]);
  return {
    byName: await list('name'),
    otherOrders: [await list(undefined), await list('-owner'), await list('type')],
    facets: await countFacets(ctx, FACETS, filters),
    searches: await Promise.all(['ord', 'ledgre', 'kafka bill'].map(search)),
    outgoing: edges('outgoing'),
    incoming: edges('incoming'),
  };
}

function expectNaiveAnswers({ byName, facets, outgoing, incoming }, rows, filters) {
  const matches = naiveMatches(rows, filters);
  expect(byName).toEqual(matches.map(({ id }) => id));
  for (const facet of FACETS) {
    const counts = Object.fromEntries(facets[facet].map(({ value, count }) => [lower(value), count]));
    expect(counts).toEqual(naiveCounts(matches, facet));
  }
  const edges = naiveEdges(rows).sort();
  expect(outgoing.toSorted()).toEqual(edges);
  expect(incoming.toSorted()).toEqual(edges.filter((edge) => !edge.endsWith('undefined')));
}

const config = parseConfig({ public_url: 'http://127.0.0.1' });
const instanceOn = (driver) =>
  createContext(
    createPlatform({ features: Object.values(features), config, driver, log: capturedLog().log }),
    {
      tenant: 'default',
      actor: createSystemActor('test'),
    },
  );

/** Makes the changes in one transaction, but for any that would give two entities one key. */
function write(ctx, model: Map<string, unknown>, changes) {
  return ctx.store.transaction((tx) => {
    for (const { id, content } of changes) {
      const row = content && { ...content, entity: { ...content.entity, id }, sources: [{ scope: 'api' }] };
      if (
        row &&
        [...model.values()].some(({ entity }) => entity.id !== id && keyOf(entity) === keyOf(row.entity))
      )
        continue;
      if (row) model.set(id, row);
      else model.delete(id);
      publishEntry(ctx, tx, entityReplica, id, row);
    }
  });
}

test('after any run of changes, the index answers as a fresh one does, and as a plain list would', async () => {
  async function staysTrue(rounds) {
    const driver = new SqliteDriver(new LocalDatabase(':memory:'));
    const [warm, model] = [instanceOn(driver), new Map()];
    for (const { changes, filters } of rounds) {
      await write(warm, model, changes);
      const answers = await answersOf(warm, filters);
      expect(answers).toEqual(await answersOf(instanceOn(driver), filters));
      expectNaiveAnswers(answers, [...model.values()], filters);
    }
    await driver.close();
  }
  await fc.assert(
    fc.asyncProperty(fc.array(round, { minLength: 1, maxLength: 10 }), staysTrue),
    propertyRuns(100),
  );
});
