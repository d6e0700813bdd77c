import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as model from '@backstage/catalog-model';
import { expect } from 'vitest';
import type { ManifestReadOptions } from '../../shared/formats/includes.ts';
import { readManifest } from '../../shared/formats/read.ts';

/** The one entity of a file. */
export async function readOne(content: string | Uint8Array, options?: ManifestReadOptions) {
  const file = await readManifest(content, options);
  expect(file.entities, JSON.stringify(file)).toHaveLength(1);
  return file.entities[0];
}

export const messagesOf = ({ diagnostics }) => diagnostics.map(({ message }) => message);

/** A `readFile` over the given files, which remembers what it was asked for. */
export function repository(files: Record<string, string>) {
  const asked: string[] = [];
  const readFile = async (path: string) => {
    asked.push(path);
    return path in files ? Buffer.from(files[path]) : undefined;
  };
  return { readFile, asked };
}

const POLICIES = model.EntityPolicies.allOf([
  new model.SchemaValidEntityPolicy(),
  new model.NoForeignRootFieldsEntityPolicy(),
  new model.FieldFormatEntityPolicy(),
]);
const VALIDATORS = {
  Component: model.componentEntityV1alpha1Validator,
  API: model.apiEntityV1alpha1Validator,
  Resource: model.resourceEntityV1alpha1Validator,
  System: model.systemEntityV1alpha1Validator,
  Domain: model.domainEntityV1alpha1Validator,
  Group: model.groupEntityV1alpha1Validator,
  User: model.userEntityV1alpha1Validator,
};

/** Throws what Backstage's own code has against an entity. Its model has no validator for Templates' `spec`. */
export async function assertBackstageAccepts(entity) {
  await POLICIES.enforce(entity);
  if (entity.kind !== 'Template') expect(await VALIDATORS[entity.kind].check(entity)).toBe(true);
}

const fixturePath = (format: string) => join(import.meta.dirname, 'fixtures', `${format}.yaml`);
export const fixture = (format: string) => readFileSync(fixturePath(format), 'utf8');
