import { describe, expect, test } from 'vitest';
import { buildSnapshot } from '../../cli/kubernetes/snapshot.ts';
import { findImageVersion } from '../../shared/kubernetes/internal/place.ts';
import { argoApplication, namespace, workload } from './support.ts';

const described = (...objects: object[]) =>
  buildSnapshot(objects, {}).workloads[0] as Record<string, unknown>;

describe('what leaves the cluster', () => {
  test('has no environment variable, argument, secret or copy of the object', () => {
    const copy = JSON.stringify({ env: [{ name: 'PASSWORD', value: 'hunter2' }] });
    const cart = workload('cart', {
      annotations: {
        'kubectl.kubernetes.io/last-applied-configuration': 'hunter2',
        'control-plane.alpha.kubernetes.io/leader': 'hunter2',
        'kapp.k14s.io/original': 'hunter2',
        'some.tool/copy': copy,
        kept: 'yes',
      },
    });
    Object.assign(cart.spec.template.spec.containers[0], { env: JSON.parse(copy).env, args: ['hunter2'] });
    const others = [
      { apiVersion: 'v1', kind: 'Secret', metadata: { name: 'db' }, stringData: { password: 'hunter2' } },
      { ...namespace('apps'), metadata: { name: 'apps', annotations: { copy } } },
      argoApplication('cart', 'https://robot:hunter2@github.com/acme/cart.git?token=hunter2'),
    ];
    const snapshot = buildSnapshot([cart, ...others], {});
    expect(JSON.stringify(snapshot)).not.toMatch(/hunter2|PASSWORD/);
    expect(snapshot.workloads).toMatchObject([
      { annotations: { kept: 'yes' }, repository: { url: 'https://github.com/acme/cart' } },
    ]);
  });

  test('has values cut at 1 KB, between characters', () => {
    const { annotations } = described(
      workload('cart', { annotations: { plain: 'x'.repeat(5000), wide: `a${'😀'.repeat(500)}` } }),
    );
    expect(annotations).toEqual({ plain: 'x'.repeat(1024), wide: `a${'😀'.repeat(255)}` });
  });

  test('has only the chosen namespaces, and no kind of another API group', () => {
    const objects = ['a', 'b', 'c'].flatMap((name) => [namespace(name), workload(name, { namespace: name })]);
    const foreign = {
      ...workload('x', { kind: 'Job', namespace: 'a' }),
      apiVersion: 'batch.volcano.sh/v1alpha1',
    };
    expect(
      buildSnapshot([...objects, foreign], { namespace: ['a', 'b'], excludeNamespace: ['b'] }),
    ).toMatchObject({
      namespaces: [{ name: 'a' }],
      workloads: [{ name: 'a' }],
    });
  });
});

const daemons = { desiredNumberScheduled: 5, updatedNumberScheduled: 5, numberReady: 5, numberAvailable: 5 };
function updatedBy(updateStrategy: object, kind: string, status: object) {
  const object = workload('a', { kind, status });
  return { ...object, spec: { ...object.spec, updateStrategy } };
}
const twoRevisions = { currentRevision: 'a-1', updateRevision: 'a-2' };
test.each([
  [workload('a', { ready: 2 }), 'degraded', 'progressing'],
  [
    workload('a', { status: { readyReplicas: undefined, availableReplicas: undefined } }),
    'unhealthy',
    'progressing',
  ],
  [workload('a', { status: { replicas: 4 } }), 'healthy', 'progressing'],
  [workload('a', { status: { availableReplicas: 2 } }), 'healthy', 'progressing'],
  [workload('a', { status: { availableReplicas: undefined } }), 'healthy', 'progressing'],
  [
    workload('a', { kind: 'DaemonSet', status: { ...daemons, numberAvailable: 4 } }),
    'healthy',
    'progressing',
  ],
  [workload('a', { kind: 'StatefulSet', status: { availableReplicas: 2 } }), 'healthy', 'complete'],
  [workload('a', { kind: 'StatefulSet', status: twoRevisions }), 'healthy', 'progressing'],
  [
    updatedBy({ rollingUpdate: { partition: 2 } }, 'StatefulSet', { ...twoRevisions, updatedReplicas: 1 }),
    'healthy',
    'complete',
  ],
  [
    updatedBy({ type: 'OnDelete' }, 'StatefulSet', { ...twoRevisions, updatedReplicas: 0 }),
    'healthy',
    'complete',
  ],
  [
    updatedBy({ type: 'OnDelete' }, 'DaemonSet', { ...daemons, updatedNumberScheduled: 0 }),
    'healthy',
    'complete',
  ],
  [workload('a', { replicas: 0 }), 'suspended', 'complete'],
  [{ ...workload('a'), metadata: { name: 'a', generation: 2 } }, 'healthy', 'progressing'],
  [{ ...workload('a'), status: undefined }, 'unknown', 'complete'],
  [workload('a', { kind: 'DaemonSet', ready: 0, status: daemons }), 'healthy', 'complete'],
  [
    workload('a', { kind: 'Job', status: { conditions: [{ type: 'Failed', status: 'True' }] } }),
    'unhealthy',
    'complete',
  ],
  [{ ...workload('a', { kind: 'CronJob' }), spec: { suspend: true } }, 'suspended', 'complete'],
])('health and rollout, case %#', (object, health, rollout) => {
  expect(described(object)).toMatchObject({ health, rollout });
});

test("the main container's image comes before a sidecar's", () => {
  const cart = workload('cart', { image: 'envoy:1' });
  cart.spec.template.spec.containers.push({ name: 'cart', image: 'cart:2' });
  expect(described(cart).images).toEqual(['cart:2', 'envoy:1']);
});

test.each([
  ['registry:5000/cart', 'latest'],
  ['cart:1.2@sha256:0123456789abcdef', '1.2'],
  ['cart@sha256:0123456789abcdef', 'sha256:0123456789ab'],
])('the version of %s is %s', (image, version) =>
  expect(findImageVersion({ images: [image] } as never)).toBe(version),
);

describe('the repository', () => {
  const url = 'https://github.com/acme/shop';
  const application = (spec: object) => ({ ...argoApplication('shop', url), spec });

  test.each([
    [{ annotations: { 'argocd.argoproj.io/tracking-id': 'shop:apps/Deployment:apps/cart' } }],
    [{ annotations: { 'argocd.argoproj.io/tracking-id': 'argocd_shop:apps/Deployment:apps/cart' } }],
    [{ labels: { 'app.kubernetes.io/instance': 'shop' } }],
  ])("is Argo CD's Git source, by %j", (options) => {
    const sources = [{ repoURL: 'https://charts.example.com', chart: 'app' }, { repoURL: url }];
    expect(described(workload('cart', options), application({ sources })).repository).toEqual({
      url,
      via: 'Argo CD',
    });
  });

  test('is not that of a namesake which Argo CD deploys to another cluster', () => {
    const elsewhere = application({ source: { repoURL: url }, destination: { name: 'far' } });
    expect(described(workload('shop'), elsewhere).repository).toBeUndefined();
  });

  const ownedBy = (group: string) => ({
    [`${group}.toolkit.fluxcd.io/name`]: 'shop',
    [`${group}.toolkit.fluxcd.io/namespace`]: 'flux-system',
  });
  const flux = (group: string, kind: string, spec: object, labels = {}) => ({
    apiVersion: `${group}.toolkit.fluxcd.io/v1`,
    kind,
    metadata: { name: 'shop', namespace: 'flux-system', labels },
    spec,
  });
  const from = (kind: string) => ({ sourceRef: { kind, name: 'shop' } });
  const kustomization = flux('kustomize', 'Kustomization', from('GitRepository'));
  test.each([
    ['kustomize', [kustomization]],
    ['helm', [flux('helm', 'HelmRelease', { chart: { spec: from('GitRepository') } })]],
    [
      'helm',
      [
        kustomization,
        flux('helm', 'HelmRelease', { chart: { spec: from('HelmRepository') } }, ownedBy('kustomize')),
      ],
    ],
  ])("is Flux's, through %s, case %#", (group, owners) => {
    const source = flux('source', 'GitRepository', { url: 'ssh://git@github.com/acme/shop' });
    expect(described(workload('cart', { labels: ownedBy(group) }), source, ...owners).repository).toEqual({
      url,
      via: 'Flux',
    });
  });
});
