// Which secrets a mold would commit, and where, for the requester and the approvers to see beforehand.

import { posix } from 'node:path';
import type { SecretFile } from '../../schemas/forge-api.ts';
import { pick, type Mapping } from '../core/values.ts';
import type { Context } from '../platform/context.ts';
import { StepFailure } from './actions/action.ts';
import type { Mold, Step } from './mold.ts';
import { Resolver } from './runner/resolver.ts';
import type { RunRecord } from './runs/record.ts';
import { commitsFiles } from './secret-destinations.ts';
import { textOf } from './template/functions.pure.ts';
import { listSecretsRead, namesAt, namesOf, namespaceOf, pathsReadBy, type Names } from './templates.ts';

const PLACE = ['owner', 'repo', 'path', 'target_path'];
const KNOWN_LATER = ['steps', 'outputs', 'response'];

/** The inputs that say where a step writes, once for each time that it may run. */
type Locate = (step: Step) => Mapping[];

const locateAsWritten: Locate = ({ inputs }) => [inputs];

/** What depends on an earlier step stays a template, and a condition that does is taken to hold. */
function locateWith(resolver: Resolver): Locate {
  return (step) => {
    const knows = (templates: Mapping) =>
      pathsReadBy(templates, resolver.names, step).every(
        ([root]) => !KNOWN_LATER.includes(namespaceOf(root) ?? ''),
      );
    const resolveKnown = (item: unknown) => {
      const known = PLACE.filter((name) => knows({ inputs: pick(step.inputs, [name]) }));
      const { inputs } = resolver.resolve({ inputs: pick(step.inputs, known) }, step, { item });
      return { ...step.inputs, ...(inputs as Mapping) };
    };
    if (!knows({ for_each: step.for_each })) return locateAsWritten(step);
    const isOpen = !knows({ condition: step.condition });
    try {
      return resolver
        .itemsOf(step)
        .filter((item) => isOpen || resolver.holds(step, item))
        .map(resolveKnown);
    } catch (error) {
      if (!(error instanceof StepFailure)) throw error;
      return locateAsWritten(step);
    }
  };
}

function listFilesOf(step: Step, names: Names, locate: Locate): SecretFile[] {
  if (!commitsFiles(step) || listSecretsRead(step, names).length === 0) return [];
  return locate(step).flatMap((inputs) => {
    const [owner = '', repo = '', file = '', folder = ''] = PLACE.map((name) => textOf(inputs[name]));
    // A skeleton is not read until its step runs, and any of its files may print a value.
    const path = step.uses === 'github.file.create' ? file : posix.join(folder, '**');
    const repository = repo.startsWith(`${owner}/`) ? repo : `${owner}/${repo}`;
    const secrets = listSecretsRead(step, namesAt(names, step, path));
    return secrets.map((secret) => ({ step_id: step.id, secret, repository, path }));
  });
}

/** Without a `run`, places are given as the mold writes them. */
export function listSecretFiles(ctx: Context, mold: Mold, trusted: boolean, run?: RunRecord): SecretFile[] {
  if (!trusted) return [];
  const names = namesOf(mold, Object.keys(ctx.config.forge.env), Object.keys(ctx.config.forge.secrets));
  const locate = run ? locateWith(new Resolver(ctx, mold, () => run, new Map(), trusted)) : locateAsWritten;
  return [...mold.steps, ...(mold.rollback ?? [])].flatMap((step) => listFilesOf(step, names, locate));
}
