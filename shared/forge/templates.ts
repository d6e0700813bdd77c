// Where a mold holds templates, and which dialect is spoken in each place.

import type { InputField } from '../../schemas/mold.ts';
import { entryOf, isList, isMapping, type Mapping, type Path } from '../core/values.ts';
import type { Mold, Step } from './mold.ts';
import { fillsSecrets } from './secret-destinations.ts';
import { parseTemplate, referencesIn, type Node } from './template/parse.ts';
import type { Dialect } from './template/scan.ts';

/** Each namespace under all its spellings. */
export const NAMESPACES = {
  inputs: ['inputs', 'parameters', 'Inputs', 'Parameters'],
  steps: ['steps', 'Steps'],
  outputs: ['outputs', 'Outputs'],
  context: ['context', 'Context'],
  user: ['user', 'User'],
  secrets: ['secrets', 'Secrets'],
  env: ['env', 'Env'],
  response: ['response'],
};
export type Namespace = keyof typeof NAMESPACES;

export const CONTEXT_KEYS = [
  'createdBy',
  'userEmail',
  'userId',
  'tenantId',
  'runId',
  'moldSlug',
  'action',
] as const;

const SPELLINGS = Object.fromEntries(
  Object.entries(NAMESPACES).flatMap(([name, spellings]) =>
    spellings.map((each) => [each, name as Namespace]),
  ),
);
export const namespaceOf = (root: string | undefined): Namespace | undefined => entryOf(SPELLINGS, root);

/** The names that a mold's templates can mean. */
export interface Names {
  inputs: ReadonlySet<string>;
  steps: ReadonlySet<string>;
  env: ReadonlySet<string>;
  secrets: ReadonlySet<string>;
}

export const namesOf = (
  mold: Pick<Mold, 'inputs' | 'constants' | 'steps' | 'rollback'>,
  env: string[] = [],
  secrets: string[] = [],
): Names => ({
  inputs: new Set(Object.keys({ ...mold.inputs.properties, ...mold.constants })),
  steps: new Set([...mold.steps, ...(mold.rollback ?? [])].map(({ id }) => id)),
  env: new Set(env),
  secrets: new Set(secrets),
});

/** The names under which a step with `for_each` sees its item. */
export const itemNames = (step: Step | undefined): string[] =>
  step?.for_each === undefined ? [] : [step.item_var ?? 'item'];

/**
 * A generated file may be a GitHub Actions workflow, which has `secrets`, `env`, `steps` and `inputs` of its own.
 * There a name is ours only if the mold defines it. For secrets, see `namesAt`.
 */
export function ownedInFile(names: Names, [root, name = '']: string[]): boolean {
  if (root === 'inputs' || root === 'steps' || root === 'env') return names[root].has(name);
  return root === 'parameters' || root === 'context';
}

/** Every workflow has a `GITHUB_TOKEN` of its own. */
const isOwnSecret = (names: Names, [root, name = '']: string[]): boolean =>
  root === 'secrets' && names.secrets.has(name) && name.toUpperCase() !== 'GITHUB_TOKEN';

/** The names that a step's templates can mean, when the file that it commits goes to `path`. */
export const namesAt = (names: Names, step: Step, path: string): Names =>
  fillsSecrets(step, path) ? names : { ...names, secrets: new Set() };

export const isFileContent = (step: Step | undefined, path: Path): boolean =>
  step?.uses === 'github.file.create' && path.join('.') === 'inputs.content';

const GO_IN_ACTION =
  /(?<!\$)\{\{(?:[^{}]{0,200}(?<![\w.)])\.(?:[Ii]nputs|Outputs|steps)\.| ?(?:#if )?inputs\.)/;

/** `path` is from the step, or from the mold for a template outside its steps. */
export function parseAt(text: string, names: Names, step: Step | undefined, path: Path): Node[] {
  const isFile = isFileContent(step, path);
  const ownsInFile = (keys: string[]) => ownedInFile(names, keys) || isOwnSecret(names, keys);
  const dialect: Dialect = {
    go: step?.format !== 'action' || (GO_IN_ACTION.test(text) && (!isFile || /\.[Ii]nputs\./.test(text))),
    owns: (keys) =>
      itemNames(step).includes(keys[0] ?? '') || (isFile ? ownsInFile(keys) : !!namespaceOf(keys[0])),
  };
  return parseTemplate(text, dialect);
}

/** A copy of `value` in which `change` has replaced each string. */
export function mapStrings(
  value: unknown,
  change: (text: string, path: Path) => unknown,
  path: Path = [],
): unknown {
  if (typeof value === 'string') return change(value, path);
  if (isList(value)) return value.map((item, index) => mapStrings(item, change, [...path, index]));
  if (!isMapping(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, mapStrings(item, change, [...path, key])]),
  );
}

export const isTemplate = (value: unknown): value is string =>
  typeof value === 'string' && value.includes('{{');

/** The defaults that are templates, such as `{{user.email}}`, by input. */
export const defaultTemplates = ({ properties = {} }: InputField): Mapping =>
  Object.fromEntries(
    Object.entries(properties).flatMap(([name, field]) =>
      isTemplate(field.default) ? [[name, field.default]] : [],
    ),
  );

export const templatesOfStep = ({ inputs, condition, for_each, outputs }: Step) => ({
  inputs,
  condition,
  for_each,
  outputs,
});

/** Every path from the root that the templates in `value` read. */
export function pathsReadBy(value: unknown, names: Names, step?: Step): string[][] {
  const paths: string[][] = [];
  mapStrings(value, (text, path) => {
    for (const { keys } of referencesIn(parseAt(text, names, step, path))) paths.push(keys);
  });
  return paths;
}

/** The names that `paths` read from one namespace. Reading it whole gives an empty name. */
export const namesRead = (paths: string[][], namespace: Namespace): string[] => [
  ...new Set(paths.filter(([root]) => namespaceOf(root) === namespace).map(([, name = '']) => name)),
];

export const listSecretsRead = (step: Step, names: Names): string[] =>
  namesRead(pathsReadBy({ inputs: step.inputs }, names, step), 'secrets').filter(Boolean);
