// Where a mold holds templates, and which template syntax applies in each place.

import type { InputField } from '../../schemas/mold.ts';
import { getOwn, isList, isMapping, type Mapping, type ValuePath } from '../core/values.ts';
import { listReferences, parseTemplate, type TemplateNode } from './internal/template/parse.ts';
import type { TemplateDialect } from './internal/template/scan.ts';
import type { Mold, MoldStep } from './mold.ts';
import { canFillSecrets } from './secret-destinations.ts';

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
export type TemplateNamespace = keyof typeof NAMESPACES;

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
    spellings.map((each) => [each, name as TemplateNamespace]),
  ),
);
export const findNamespace = (root: string | undefined): TemplateNamespace | undefined =>
  getOwn(SPELLINGS, root);

/** The names that a mold's templates can mean. */
export interface TemplateNames {
  inputs: ReadonlySet<string>;
  steps: ReadonlySet<string>;
  env: ReadonlySet<string>;
  secrets: ReadonlySet<string>;
}

export const collectNames = (
  mold: Pick<Mold, 'inputs' | 'constants' | 'steps' | 'rollback'>,
  env: string[] = [],
  secrets: string[] = [],
): TemplateNames => ({
  inputs: new Set(Object.keys({ ...mold.inputs.properties, ...mold.constants })),
  steps: new Set([...mold.steps, ...(mold.rollback ?? [])].map(({ id }) => id)),
  env: new Set(env),
  secrets: new Set(secrets),
});

/** The names under which a step with `for_each` sees its item. */
export const listItemNames = (step: MoldStep | undefined): string[] =>
  step?.for_each === undefined ? [] : [step.item_var ?? 'item'];

/**
 * A generated file may be a GitHub Actions workflow, with its own `secrets`, `env`, `steps` and `inputs`. There a name
 * is ours only if the mold defines it. For secrets, see `narrowNames`.
 */
export function isOwnedInFile(names: TemplateNames, [root, name = '']: string[]): boolean {
  if (root === 'inputs' || root === 'steps' || root === 'env') return names[root].has(name);
  return root === 'parameters' || root === 'context';
}

/** Every workflow has a `GITHUB_TOKEN` of its own. */
const isOwnSecret = (names: TemplateNames, [root, name = '']: string[]): boolean =>
  root === 'secrets' && names.secrets.has(name) && name.toUpperCase() !== 'GITHUB_TOKEN';

/** `names`, without the secrets if a file that is committed to `path` must not get them. */
export const narrowNames = (names: TemplateNames, step: MoldStep, path: string): TemplateNames =>
  canFillSecrets(step, path) ? names : { ...names, secrets: new Set() };

export const isFileContent = (step: MoldStep | undefined, path: ValuePath): boolean =>
  step?.uses === 'github.file.create' && path.join('.') === 'inputs.content';

const GO_IN_ACTION =
  /(?<!\$)\{\{(?:[^{}]{0,200}(?<![\w.)])\.(?:[Ii]nputs|Outputs|steps)\.| ?(?:#if )?inputs\.)/;

/** `path` is from the step, or from the mold for a template outside its steps. */
export function parseMoldText(
  text: string,
  names: TemplateNames,
  step: MoldStep | undefined,
  path: ValuePath,
): TemplateNode[] {
  const isFile = isFileContent(step, path);
  const isOwnPath = (keys: string[]) => isOwnedInFile(names, keys) || isOwnSecret(names, keys);
  const dialect: TemplateDialect = {
    go: step?.format !== 'action' || (GO_IN_ACTION.test(text) && (!isFile || /\.[Ii]nputs\./.test(text))),
    owns: (keys) =>
      listItemNames(step).includes(keys[0] ?? '') || (isFile ? isOwnPath(keys) : !!findNamespace(keys[0])),
  };
  return parseTemplate(text, dialect);
}

/** A copy of `value` in which `change` has replaced each string. */
export function mapStrings(
  value: unknown,
  change: (text: string, path: ValuePath) => unknown,
  path: ValuePath = [],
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
export const getDefaultTemplates = ({ properties = {} }: InputField): Mapping =>
  Object.fromEntries(
    Object.entries(properties).flatMap(([name, field]) =>
      isTemplate(field.default) ? [[name, field.default]] : [],
    ),
  );

export const getStepTemplates = ({ inputs, condition, for_each, outputs }: MoldStep) => ({
  inputs,
  condition,
  for_each,
  outputs,
});

/** Every path from the root that the templates in `value` read. */
export function listPathsRead(value: unknown, names: TemplateNames, step?: MoldStep): string[][] {
  const paths: string[][] = [];
  mapStrings(value, (text, path) => {
    for (const { keys } of listReferences(parseMoldText(text, names, step, path))) paths.push(keys);
  });
  return paths;
}

/** The names that `paths` read from one namespace. Reading it whole gives an empty name. */
export const listNamesRead = (paths: string[][], namespace: TemplateNamespace): string[] => [
  ...new Set(paths.filter(([root]) => findNamespace(root) === namespace).map(([, name = '']) => name)),
];

export const listSecretsRead = (step: MoldStep, names: TemplateNames): string[] =>
  listNamesRead(listPathsRead({ inputs: step.inputs }, names, step), 'secrets').filter(Boolean);
