import fc from 'fast-check';
import { EntityDraft } from '../../schemas/entity.ts';
import { KINDS, LIFECYCLES, MANIFEST_FORMATS, RELATION_TYPES, TIERS } from '../../schemas/vocabulary.ts';
import { isEntityName, listViolations } from '../../shared/platform/validation.ts';

const AWKWARD = [
  ...[
    '$text',
    '$yaml',
    '<<',
    '__proto__',
    'constructor',
    'owner',
    'lifecycle',
    'type',
    'relations',
    'dependsOn',
  ],
  ...[
    'system',
    'links',
    'version',
    'profile',
    'members',
    'children',
    'definition',
    'steps',
    'spec',
    'metadata',
  ],
  ...[
    '007',
    '1.10',
    'null',
    'yes',
    '~',
    '---',
    '...',
    '2024-01-01',
    'a b',
    'a: b',
    '# c',
    '{{ x }}',
    '${{ values.name }}',
  ],
  ...['Team-A', 'user:ann', 'ann@acme.example', 'api:default/x', 'default/x', 'system:ops/y', 'Åsa', '支付'],
];
const PIECES = [
  'a',
  'B',
  '1',
  ' ',
  '\n',
  '\t',
  '\r',
  ':',
  '#',
  '-',
  '---',
  '"',
  "'",
  '\\',
  '/',
  '\uFEFF',
  '\u0085',
  '\u00a0',
  '\x1a',
  '%',
  '|',
  '?',
];

const text = fc.oneof(
  fc.constantFrom(...AWKWARD),
  fc.string({ unit: fc.constantFrom(...PIECES) }),
  fc.string({ unit: 'binary' }),
  fc.string(),
);
const filled = text.filter((each) => each !== '');
const mapOf = (values) => fc.array(fc.tuple(text, values), { maxLength: 4 }).map(Object.fromEntries);

export const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      text,
      fc.boolean(),
      fc.constant(null),
      fc.integer(),
      fc.double({ noNaN: true, noDefaultInfinity: true }),
    ),
    fc.array(tie('json'), { maxLength: 3 }),
    mapOf(tie('json')),
  ),
}));

const record = (fields, requiredKeys = []) => fc.record(fields, { requiredKeys, noNullPrototype: true });
const name = text.filter(isEntityName);
const url = fc.webUrl({ withQueryParameters: true });

export const draft = record(
  {
    kind: fc.constantFrom(...KINDS),
    namespace: fc.oneof(fc.constant('default'), name),
    name,
    title: text,
    description: text,
    type: text,
    tier: fc.constantFrom(...TIERS),
    lifecycle: fc.constantFrom(...LIFECYCLES),
    owner_ref: filled,
    tags: fc.array(filled, { maxLength: 3 }),
    labels: mapOf(text),
    annotations: mapOf(text),
    links: fc.array(record({ title: filled, url, icon: text, type: text }, ['title', 'url']), {
      maxLength: 2,
    }),
    scm: record({ owner: text, repo: text, url, branch: json }),
    spec: mapOf(json),
    relations: fc.array(
      fc.oneof(
        record({ type: fc.constantFrom(...RELATION_TYPES), target: filled, via: text, notes: text }, [
          'type',
          'target',
        ]),
        record(
          {
            type: fc.constantFrom('dependsOn', 'partOf'),
            target: name.map((each) => `system:default/${each}`),
          },
          ['type', 'target'],
        ),
      ),
      { maxLength: 4 },
    ),
    origin: record(
      {
        format: fc.constantFrom(...MANIFEST_FORMATS),
        api_version: text,
        kind: text,
        extra: fc.oneof(mapOf(json), record({ metadata: mapOf(json), spec: mapOf(json) })),
      },
      ['format'],
    ),
  },
  ['kind', 'namespace', 'name'],
).filter((each) => listViolations(EntityDraft, each).length === 0);
