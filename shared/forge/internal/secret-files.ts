// Which secrets a mold would commit, and where, for the requester and the approvers to see beforehand.

import { posix } from 'node:path';
import type { SecretFile } from '../../../schemas/forge-api.ts';
import { pick, type Mapping } from '../../core/values.ts';
import type { Context } from '../../platform/context.ts';
import { StepError } from '../action.ts';
import type { Mold, MoldStep } from '../mold.ts';
import { isCommitStep } from '../secret-destinations.ts';
import { toText } from '../template-functions.pure.ts';
import {
  collectNames,
  findNamespace,
  listPathsRead,
  listSecretsRead,
  narrowNames,
  type TemplateNames,
} from '../templates.ts';
import { TemplateResolver } from './runner/resolver.ts';
import type { RunRecord } from './runs/record.ts';

const DESTINATION_INPUTS = ['owner', 'repo', 'path', 'target_path'];
const KNOWN_LATER = ['steps', 'outputs', 'response'];

/** The inputs that say where a step writes, once for each time that it may run. */
type Locate = (step: MoldStep) => Mapping[];

const locateAsWritten: Locate = ({ inputs }) => [inputs];

/** An input that depends on an earlier step stays a template, and such a condition counts as true. */
function createLocator(resolver: TemplateResolver): Locate {
  return (step) => {
    const isKnown = (templates: Mapping) =>
      listPathsRead(templates, resolver.names, step).every(
        ([root]) => !KNOWN_LATER.includes(findNamespace(root) ?? ''),
      );
    const resolveKnown = (item: unknown) => {
      const known = DESTINATION_INPUTS.filter((name) => isKnown({ inputs: pick(step.inputs, [name]) }));
      const { inputs } = resolver.resolve({ inputs: pick(step.inputs, known) }, step, { item });
      return { ...step.inputs, ...(inputs as Mapping) };
    };
    if (!isKnown({ for_each: step.for_each })) return locateAsWritten(step);
    const isOpen = !isKnown({ condition: step.condition });
    try {
      return resolver
        .listItems(step)
        .filter((item) => isOpen || resolver.meetsCondition(step, item))
        .map(resolveKnown);
    } catch (error) {
      if (!(error instanceof StepError)) throw error;
      return locateAsWritten(step);
    }
  };
}

function listStepFiles(step: MoldStep, names: TemplateNames, locate: Locate): SecretFile[] {
  if (!isCommitStep(step) || listSecretsRead(step, names).length === 0) return [];
  return locate(step).flatMap((inputs) => {
    const [owner = '', repo = '', file = '', folder = ''] = DESTINATION_INPUTS.map((name) =>
      toText(inputs[name]),
    );
    // A skeleton is not read until its step runs, and any of its files may print a value.
    const path = step.uses === 'github.file.create' ? file : posix.join(folder, '**');
    const repository = repo.startsWith(`${owner}/`) ? repo : `${owner}/${repo}`;
    const secrets = listSecretsRead(step, narrowNames(names, step, path));
    return secrets.map((secret) => ({ step_id: step.id, secret, repository, path }));
  });
}

/** Without a `run`, places are given as the mold writes them. */
export function listSecretFiles(ctx: Context, mold: Mold, trusted: boolean, run?: RunRecord): SecretFile[] {
  if (!trusted) return [];
  const names = collectNames(mold, Object.keys(ctx.config.forge.env), Object.keys(ctx.config.forge.secrets));
  const locate = run
    ? createLocator(new TemplateResolver(ctx, mold, () => run, new Map(), trusted))
    : locateAsWritten;
  return [...mold.steps, ...(mold.rollback ?? [])].flatMap((step) => listStepFiles(step, names, locate));
}
