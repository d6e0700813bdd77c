import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const folders = (...names) => `^(\\.\\./)+(${names.join('|')})/`;
const forbid = (files, patterns, ignores = []) => ({
  files,
  ignores,
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
});

const hosts = {
  regex: folders('functions', 'cli', 'demo', 'web', 'scripts', 'test'),
  message: 'Imports point one way: functions and cli, then shared features, then shared/platform.',
};
const outsideWorld = {
  regex: '^(hono|@hono/|@google-cloud/|octokit|@octokit/|libsql|openid-client|undici)',
  message: 'Only shared/platform knows the outside world.',
};
// A platform file reaches a feature by climbing out of shared/platform, so the pattern depends on its depth.
const platformAtDepth = (depth) =>
  forbid(
    [`shared/platform/${'*/'.repeat(depth)}*.ts`],
    [
      hosts,
      {
        regex: `^(\\.\\./){${depth + 1}}[^.]|${folders('shared')}`,
        message: 'shared/platform imports no feature.',
      },
    ],
  );

export default defineConfig(
  globalIgnores(['**/dist/', '.portico/', 'examples/acme/', 'test/**/fixtures/']),
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['{cli,demo,functions,schemas,scripts,sdk,shared,web}/**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-non-null-assertion': 'error',
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
    },
  },
  {
    files: ['{test,examples}/**/*.{ts,tsx}', '*.config.ts'],
    extends: [tseslint.configs.recommended],
  },
  {
    files: ['**/*.{ts,tsx}'],
    rules: {
      eqeqeq: ['error', 'smart'],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['web/**/*.{ts,tsx}'],
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  forbid(
    ['{schemas,sdk}/**/*.ts'],
    [
      {
        regex: folders('shared', 'functions', 'cli', 'web'),
        message: 'Schemas and the SDK depend on nothing else of ours.',
      },
    ],
  ),
  forbid(['shared/**/*.ts'], [hosts, outsideWorld], ['shared/platform/**']),
  ...[0, 1, 2].map(platformAtDepth),
  forbid(
    ['functions/**/*.ts'],
    [
      { regex: folders('cli', 'web', 'scripts', 'test'), message: hosts.message },
      { regex: '/platform/local/', message: 'No deployed function contains the local adapters.' },
    ],
  ),
  forbid(['cli/**/*.ts'], [{ regex: folders('web', 'test'), message: hosts.message }]),
  forbid(
    ['web/**/*.{ts,tsx}'],
    [
      {
        regex: `${folders('shared', 'schemas', 'functions', 'cli')}(?!core/|.*(\\.pure|/vocabulary)\\.ts$|vocabulary\\.ts$)`,
        allowTypeImports: true,
        message: 'The SPA takes only types, the vocabulary and *.pure.ts helpers from the server.',
      },
    ],
  ),
);
