import { isUtf8 } from 'node:buffer';
import type { Entity } from '../../schemas/entity.ts';
import type { FixRequest, FixStarted } from '../../schemas/scorecard-api.ts';
import { loadRowById } from '../catalog/lookup.ts';
import { formatReference } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { conflict, invalidField, notFound } from '../platform/errors.ts';
import { toInlineCode } from '../platform/github/check-runs.ts';
import { forgeLimits } from '../platform/limits/forge.ts';
import { getName, getTitle } from './internal/definitions.ts';
import { evaluateEntity } from './internal/evaluate.ts';
import { editManifest, type FieldEdit } from './internal/fixes/edit-manifest.ts';
import { findFixValueProblem } from './internal/fixes/field-value.ts';
import { planAdoption, planFix, type FixObstacle, type FixPlan } from './internal/fixes/plan.ts';
import { proposeFix, type FixProposal } from './internal/fixes/propose.ts';
import { loadInputs } from './internal/inputs.ts';

const NEXT_CRAWL = 'The next crawl will show that.';

const createFileWriter =
  (path: string, content: string): FixProposal['write'] =>
  (read) => {
    if (read)
      throw conflict(
        `${path} already exists, and a fix replaces no file. If it is new, the next crawl will see it.`,
      );
    return content;
  };

const createFieldWriter =
  (edit: FieldEdit): FixProposal['write'] =>
  async (read) => {
    const { path, field } = edit;
    if (!read) throw conflict(`${path} has been moved or deleted. ${NEXT_CRAWL}`);
    const bytes = Buffer.from(await read());
    const isEditable = isUtf8(bytes) && bytes.length <= forgeLimits.inputBytes;
    const edited = isEditable ? await editManifest(bytes.toString(), edit) : undefined;
    if (!edited)
      throw conflict(`The ${field} cannot be set to that in ${path} automatically. Edit the file by hand.`);
    if (edited === bytes.toString()) throw conflict(`${path} already has that ${field}. ${NEXT_CRAWL}`);
    return edited;
  };

function toChange(
  plan: FixPlan | FixObstacle,
  entity: Entity,
  given?: string,
): Omit<FixProposal, 'mold' | 'body'> {
  if ('obstacle' in plan)
    throw conflict(`No pull request can be opened for ${entity.name}: ${plan.obstacle}`);
  const { repository, path } = plan;
  const place = { repository, path, entity: formatReference(entity) };
  if ('content' in plan)
    return { ...place, title: `Add ${path}`, write: createFileWriter(path, plan.content) };
  const { field, value = given?.trim() ?? '' } = plan;
  const problem = findFixValueProblem(field, value);
  if (problem) throw invalidField('value', problem);
  return {
    ...place,
    title: `Set the ${field} of ${entity.name}`,
    write: createFieldWriter({ path, entity, field, value }),
  };
}

const describeRequester = ({ actor }: Context) => `Requested in Portico by ${toInlineCode(actor.name)}.`;

/** Opens the pull request that makes a failing rule pass. */
export async function startFix(ctx: Context, entityId: string, request: FixRequest): Promise<FixStarted> {
  const [inputs, row] = await Promise.all([loadInputs(ctx), loadRowById(ctx, entityId)]);
  const { entity } = row;
  const evaluation = evaluateEntity(inputs, row).find(
    ({ definition }) => getName(definition) === request.scorecard,
  );
  const result = evaluation?.results.find(({ rule }) => rule.id === request.rule);
  if (!evaluation || !result)
    throw notFound(`A rule ${request.scorecard}/${request.rule} that applies to ${entity.name}`);
  const { rule, status } = result;
  if (status !== 'fail')
    throw conflict(`${entity.name} does not fail "${rule.title}", so there is nothing to fix`);
  if (!rule.fix) throw conflict(`"${rule.title}" has no automatic fix. ${rule.remedy}`);

  const failure = `${toInlineCode(entity.name)} fails ${toInlineCode(rule.title)} on the scorecard ${toInlineCode(getTitle(evaluation.definition))}.`;
  return proposeFix(ctx, {
    ...toChange(planFix(inputs, row, rule.fix), entity, request.value),
    mold: { slug: 'portico:scorecard-fix', title: 'Fix a scorecard rule' },
    body: [failure, rule.remedy, describeRequester(ctx)].join('\n\n'),
  });
}

/** Opens the pull request that gives an inferred entity its manifest. */
export async function startAdoption(ctx: Context, entityId: string): Promise<FixStarted> {
  const [inputs, row] = await Promise.all([loadInputs(ctx), loadRowById(ctx, entityId)]);
  const purpose = `This manifest holds what Portico inferred about ${toInlineCode(row.entity.name)}. Correct it here: once merged, it is what the catalog shows.`;
  return proposeFix(ctx, {
    ...toChange(planAdoption(inputs, row), row.entity),
    mold: { slug: 'portico:adopt', title: 'Adopt an inferred entity' },
    body: [purpose, describeRequester(ctx)].join('\n\n'),
  });
}
