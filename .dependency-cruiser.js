// What may import what. docs/architecture.md draws it.

/** A folder of shared/ may import only from the rows above its own. One that is not listed comes last. */
export const FEATURE_ORDER = [
  ['core'],
  ['platform'],
  ['access', 'formats', 'operations', 'search'],
  ['catalog'],
  ['backstage-api', 'crawl', 'environments', 'impact', 'people'],
  ['docs', 'forge', 'gitops', 'kubernetes', 'teams'],
  ['apps', 'doctor', 'mcp', 'plugins', 'pull-requests', 'scorecards'],
];

const toPattern = (names) => `(?:${names.join('|')})`;
const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

function listOrderRules() {
  const unlisted = `(?!${toPattern(FEATURE_ORDER.flat())}/)[^/]+`;
  return [...FEATURE_ORDER.map(toPattern), unlisted].map((row, at) =>
    forbid(
      'features-import-only-earlier-ones',
      { path: `^shared/(${row})/` },
      { path: '^shared/', pathNot: `^shared/${toPattern(['$1', ...FEATURE_ORDER.slice(0, at).flat()])}/` },
    ),
  );
}

/** The top-level folders that each may import, besides itself. */
const LAYERS = {
  schemas: [],
  sdk: ['schemas'],
  shared: ['schemas', 'sdk'],
  functions: ['schemas', 'shared'],
  demo: ['schemas', 'shared'],
  cli: ['schemas', 'shared', 'functions', 'demo'],
};

const listLayerRules = () =>
  Object.entries(LAYERS).map(([layer, allowed]) =>
    forbid(
      'layers-import-only-lower-ones',
      { path: `^${layer}/` },
      {
        path: '^[\\w-]+/',
        pathNot: `^${toPattern([layer, ...allowed, 'node_modules'])}/`,
        dependencyTypesNot: ['core'],
      },
    ),
  );

export default {
  forbidden: [
    forbid('no-cycle', {}, { circular: true }),
    ...listOrderRules(),
    ...listLayerRules(),
    forbid(
      'internal-is-private-to-its-feature',
      { path: '^(shared/[^/]+|[^/]+)/' },
      { path: '^shared/[^/]+/internal/', pathNot: '^$1/internal/' },
    ),
    forbid('no-local-adapters-in-the-cloud', { path: '^functions/' }, { path: '^shared/platform/local/' }),
    forbid(
      'only-the-platform-knows-the-outside-world',
      { path: '^shared/(?!platform/)' },
      { path: '^node_modules/(@?hono|@google-cloud|@?octokit|libsql|openid-client|undici)/' },
    ),
    forbid(
      'the-web-app-takes-only-types-and-pure-code',
      { path: '^web/' },
      {
        path: '^(cli|demo|functions|schemas|shared)/',
        pathNot: '^shared/core/|[.]pure[.]ts$|^schemas/vocabulary[.]ts$',
        dependencyTypesNot: ['type-only', 'type-import'],
      },
    ),
  ],
  options: {
    // So that imports of types count too.
    tsPreCompilationDeps: true,
    doNotFollow: { path: '^node_modules/' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'default'] },
  },
};
