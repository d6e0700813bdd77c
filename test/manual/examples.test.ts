import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse, parseAllDocuments, stringify } from 'yaml';
import { readOrganizationFile } from '../../demo/github/state/organization-file.ts';
import * as features from '../../functions/features.ts';
import { loadAllRoutes } from '../../functions/registry.ts';
import { ErrorBody } from '../../schemas/common.ts';
import { RecrawlStarted } from '../../schemas/crawl.ts';
import { SERVED_SCHEMAS } from '../../schemas/manifests/index.ts';
import { PluginManifest } from '../../schemas/plugin-manifest.ts';
import { validateManifest } from '../../shared/formats/validate.ts';
import { parseConfig } from '../../shared/platform/config/load.ts';
import { getFullPath } from '../../shared/platform/http/route.ts';
import { listViolations } from '../../shared/platform/validation.ts';
import { scratchDir } from '../support/basics.ts';
import { editorErrors } from './editor.ts';
import { codeBlocks } from './pages.ts';

const BARE_MOLD = {
  version: '1.0.0',
  metadata: { name: 'bare', displayName: 'Bare' },
  steps: [{ id: 'say', adapter: 'log', config: { message: 'Hello' } }],
};

/** A manifest, mold or scorecard, as `portico validate` and an editor see it. */
async function expectValidFile(text: string) {
  const readFile = async () => new TextEncoder().encode('openapi: 3.1.0');
  const { errors, warnings, skipped, entities } = await validateManifest(text, {
    path: 'a.yaml',
    readFile,
    features: Object.values(features),
  });
  expect([...errors, ...warnings]).toEqual([]);
  for (const [at, document] of parseAllDocuments(text).entries())
    expect(editorErrors(skipped ?? entities[at].format, document.toJS())).toBeNull();
}

function expectValidSettings(part) {
  const settings = { public_url: 'https://portal.example.com', ...part };
  parseConfig(settings);
  expect(editorErrors('config', settings)).toBeNull();
}

function saved(text: string) {
  const file = join(scratchDir(), 'example.yaml');
  writeFileSync(file, text);
  return file;
}

const expectRoute = async (path: string) => expect((await loadAllRoutes()).map(getFullPath)).toContain(path);
const expectToMatch = (schema) => (value) => expect(listViolations(schema, value)).toEqual([]);

/** What an example is, by a key at its top. Any other must be a part of portico.yaml. */
const CHECKS = {
  apiVersion: (_value, text) => expectValidFile(text),
  steps: (_value, text) => expectValidFile(text),
  approvalFlow: (value) => expectValidFile(stringify({ ...BARE_MOLD, ...value })),
  members: (_value, text) => readOrganizationFile(saved(text)),
  portico: expectToMatch(PluginManifest),
  error: expectToMatch(ErrorBody),
  reset_documents: expectToMatch(RecrawlStarted),
  // Other tools' files, of which only the address is ours.
  scrape_configs: (value) => expectRoute(value.scrape_configs[0].metrics_path),
  mcpServers: (value) => expectRoute(new URL(value.mcpServers.portico.url).pathname),
};

const examples = codeBlocks(/^(ya?ml|json)$/);

it('finds the examples', () => expect(examples.length).toBeGreaterThan(20));

it.each(examples)('the example at $where is valid', async ({ text }) => {
  const modeline = /^# yaml-language-server: .*\/api\/v1\/schemas\/(\w+)\n$/.exec(text);
  if (modeline) return expect(SERVED_SCHEMAS).toHaveProperty(modeline[1]);
  const value = parse(text.split(/^---$/m)[0]);
  const key = Object.keys(CHECKS).find((each) => each in value);
  await (key ? CHECKS[key](value, text) : expectValidSettings(value));
});
