import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import lock from '../../package-lock.json' with { type: 'json' };
import { buildFunction, ENTRY_POINT, FUNCTIONS } from '../../scripts/build-functions.ts';
import { scratchDir } from '../support/basics.ts';

const out = scratchDir();
afterAll(() => rmSync(out, { recursive: true }));

/** The sources that a start reads, before any lazy import. */
function eagerInputs(outputs, file: string): string[] {
  const eager = outputs[file].imports.filter(
    ({ kind, external }) => kind === 'import-statement' && !external,
  );
  return [...Object.keys(outputs[file].inputs), ...eager.flatMap(({ path }) => eagerInputs(outputs, path))];
}

it.each(FUNCTIONS)('%s is a folder that stands alone, with no demo or SQLite code', async (name) => {
  const { inputs, outputs } = await buildFunction(name, join(out, name));
  const { main, dependencies, scripts } = JSON.parse(readFileSync(join(out, name, 'package.json'), 'utf8'));
  const entry = Object.keys(outputs).find((file) => file.endsWith(`/${name}/${main}`));
  expect(outputs[entry].exports).toEqual([ENTRY_POINT]);
  expect(scripts).toBeUndefined();
  for (const version of Object.values(dependencies)) expect(version).toMatch(/^\d+\.\d+\.\d+$/);

  const imported = Object.values(outputs).flatMap(({ imports }) => imports);
  const outside = imported
    .filter(({ external, kind }) => external && kind !== 'require-call')
    .map(({ path }) => path);
  expect(outside.filter((path) => !isBuiltin(path) && !(path in dependencies))).toEqual([]);
  expect(
    Object.keys(inputs).filter((file) =>
      /^(cli|demo|test|examples)\/|platform\/local|libsql|oidc-provider/.test(file),
    ),
  ).toEqual([]);
  expect(
    eagerInputs(outputs, entry).filter((file) =>
      /@google-cloud|google-gax|@octokit|openid-client/.test(file),
    ),
  ).toEqual([]);
});

it('locks the packages that the cloud installs to the versions that were tested', async () => {
  const cwd = join(out, 'locked');
  await buildFunction('webhooks', cwd);
  const { packages } = JSON.parse(readFileSync(join(cwd, 'package-lock.json'), 'utf8'));
  const paths = Object.keys(packages).filter(Boolean);
  for (const path of paths) expect(packages[path].integrity, path).toBe(lock.packages[path].integrity);

  // npm refuses a lock that lacks a package, and leaves out any that is unused or marked for development.
  const flags = ['--dry-run', '--offline', '--omit=dev', '--no-audit', '--no-update-notifier', '--json'];
  const said = execFileSync('npm', ['ci', ...flags], { cwd, encoding: 'utf8' });
  expect(JSON.parse(said.slice(said.indexOf('{'))).added).toBe(paths.length);
});
