import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import firebase from '../../firebase.json' with { type: 'json' };
import { findHttpFunction, HTTP_FUNCTIONS, SCHEDULES } from '../../functions/table.ts';
import { ENTRY_POINT } from '../../scripts/build-functions.ts';
import { CLOUD_VARIABLES } from '../../shared/platform/google/cloud-platform.ts';
import { PAGE_HEADERS } from '../../shared/platform/http/headers.ts';
import { LEASE_MS } from '../../shared/platform/jobs/runner.ts';
import { TOPICS } from '../../shared/platform/queue/queue.ts';
import table from '../../terraform/table.json' with { type: 'json' };
import { REPOSITORY_ROOT } from '../support/material.ts';
import { headersFor, rewriteFor } from './hosting-rules.ts';

const read = (path: string) => readFileSync(join(REPOSITORY_ROOT, path), 'utf8');
const namedInRewrites = firebase.hosting.rewrites.flatMap(({ regex = '' }) => regex.match(/[a-z]+/g) ?? []);
const API_PATHS = [
  ...Object.values(HTTP_FUNCTIONS).flat(),
  ...namedInRewrites.map((name) => `/api/v1/${name}`),
  '/api/v1',
].flatMap((prefix) => [prefix, `${prefix}/`, `${prefix}/a/.b/c.png`, `${prefix}x`]);
const PAGE_PATHS = [
  '/',
  '/a',
  '/ap',
  '/apis',
  '/apps/x',
  '/admin',
  '/catalog/api/default/a.b',
  '/docs/.github/x',
];

describe('firebase.json', () => {
  it('sends each path where the table of functions does', () => {
    for (const path of [...API_PATHS, '/api', '/api/', '/api/v1/openapi-json']) {
      expect(rewriteFor(path).run?.serviceId.replace('portico-', ''), path).toBe(findHttpFunction(path));
    }
  });

  it("leaves a function's own headers alone", () => {
    for (const path of API_PATHS.filter((each) => each.startsWith('/api/')))
      expect(headersFor(path), path).toEqual({});
  });

  it.each(PAGE_PATHS)('serves the web app at %s, with the headers of the local host', (path) => {
    expect(rewriteFor(path).destination).toBe('/index.html');
    expect(headersFor(path)).toEqual({ ...PAGE_HEADERS, 'Cache-Control': 'no-cache' });
  });

  it('caches assets for good, and never answers for a missing one with the page', () => {
    expect(headersFor('/assets/a-1.js')).toEqual({
      ...PAGE_HEADERS,
      'Cache-Control': expect.stringContaining('immutable'),
    });
    expect(rewriteFor('/assets/gone.js')).toBeUndefined();
  });

  it('names rules that deny every client', () => {
    expect(read(firebase.firestore.rules).match(/allow.*/g)).toEqual(['allow read, write: if false;']);
  });
});

describe('Terraform', () => {
  const source = readdirSync(join(REPOSITORY_ROOT, 'terraform'), { recursive: true })
    .filter((file) => /^[^.].*\.tf$/.test(file))
    .map((file) => read(`terraform/${file}`))
    .join('\n');

  it('has the functions and schedules of the table', () => {
    expect(Object.keys(table.https)).toEqual(Object.keys(HTTP_FUNCTIONS));
    expect(Object.keys(table.workers)).toEqual(TOPICS);
    expect(table.schedules).toEqual(
      Object.fromEntries(SCHEDULES.map(({ name, topic, cron }) => [name, { topic, cron }])),
    );
  });

  it("ends a worker before its job's lease does", () => {
    expect(table.timeout_seconds.workers * 1000).toBeLessThan(LEASE_MS);
  });

  it('starts the export that the build makes, with the variables that it reads', () => {
    expect(/entry_point\s*= "(\w+)"/.exec(source)[1]).toBe(ENTRY_POINT);
    expect(source.match(/PORTICO_\w+(?=\s+=)/g)).toEqual(CLOUD_VARIABLES);
  });

  it("grants no role that its own test of the accounts' roles does not see", () => {
    const grants = [...source.matchAll(/^resource "(\w+_iam_\w+)" "(\w+)"/gm)].map(
      ([, type, name]) => `${type}.${name}`,
    );
    const checked = /run "each_account_has_only_its_roles" \{.*?^\}/ms.exec(
      read('terraform/tests/stack.tftest.hcl'),
    )[0];
    expect(grants.sort()).toEqual(checked.match(/\w+_iam_\w+\.\w+/g).sort());
  });

  it('outwaits the quota on new accounts, and the building of an index', () => {
    expect(/^provider "google" \{.*?^\}/ms.exec(source)[0]).toMatch(/request_timeout\s*= "10m"/);
    expect(/^resource "google_firestore_index" .*?^\}/ms.exec(source)[0]).toMatch(/create = "12h"/);
  });

  it("holds no secret's value", () => expect(source).not.toContain('google_secret_manager_secret_version'));
});
