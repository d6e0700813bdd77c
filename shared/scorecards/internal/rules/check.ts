import type { RuntimeWorkload } from '../../../../schemas/kubernetes.ts';
import type { RuleCheck, RuleCondition, RuntimeFact } from '../../../../schemas/scorecard.ts';
import type { EntityRow } from '../../../catalog/rows.ts';
import { foldCase } from '../../../core/reference.ts';
import { listDirectDependencies, listDirectDependents } from '../../../impact/impact.ts';
import type { ScoringInputs } from '../inputs.ts';
import { toFileCheckKey } from '../repository-facts.ts';
import { matchesSelector } from './selector.ts';
import { fail, listValuesAt, PASS, skip, testValues, type RuleOutcome } from './values.ts';

const NAMES_SHOWN = 5;

function checkField(
  { now }: ScoringInputs,
  row: EntityRow,
  condition: RuleCondition,
  field: string,
): RuleOutcome {
  const [root, key = ''] = field.split('.');
  // A large value, such as an API's definition, is not in memory.
  if (root === 'spec' && row.large?.some(([large]) => large === key)) {
    const asksOnlyForIt =
      field === `spec.${key}` && Object.keys(condition).every((each) => ['field', 'optional'].includes(each));
    return asksOnlyForIt ? PASS : skip(`spec.${key} is too large to check.`);
  }
  const values = listValuesAt(row.entity, field === 'owner' ? 'owner_ref' : field);
  const found = values.map((value) => ({ label: `Its ${field}`, value }));
  return testValues(condition, found, `It has no ${field}.`, now);
}

function listRelated(
  { catalog }: ScoringInputs,
  row: EntityRow,
  relation: string,
): (EntityRow | undefined)[] {
  if (relation === 'dependencies') return listDirectDependencies(catalog, row).map((each) => each.row);
  if (relation === 'dependents') return listDirectDependents(catalog, row).map((each) => each.row);
  return catalog.outgoing(row).flatMap(({ type, to }) => (type === relation ? [to] : []));
}

function checkRelation(
  inputs: ScoringInputs,
  row: EntityRow,
  { where, max, min }: RuleCondition,
  relation: string,
): RuleOutcome {
  const targets = listRelated(inputs, row, relation);
  const names = [...new Set(targets)].flatMap((to) =>
    to && matchesSelector(where, to.entity) ? to.entity.name : [],
  );
  const least = min ?? (max === undefined ? 1 : 0);
  const noun = ['dependencies', 'dependents'].includes(relation) ? relation : `${relation} relations`;
  if (names.length > (max ?? Infinity)) {
    const more = names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : '';
    return fail(`Its ${noun} include ${names.slice(0, NAMES_SHOWN).join(', ')}${more}.`);
  }
  if (names.length >= least) return PASS;
  const dangling = inputs.catalog.outgoing(row).find(({ type, to }) => type === relation && !to);
  if (dangling) return fail(`${dangling.target} is not in the catalog.`);
  if (names.length > 0) return fail(`It has ${names.length} of the ${least} ${noun} that it needs.`);
  return fail(
    relation === 'ownedBy' && !where ? 'It has no owner.' : `It has no ${where ? 'such ' : ''}${noun}.`,
  );
}

function checkFiles(inputs: ScoringInputs, row: EntityRow, condition: RuleCondition): RuleOutcome {
  const facts = inputs.findRepository(row);
  if (!facts) return skip('It has no crawled repository.');
  const found = facts === 'unread' ? undefined : facts.found[toFileCheckKey(condition)];
  if (facts === 'unread' || found === undefined) {
    return { status: 'pending', reason: 'Its repository has yet to be read.' };
  }
  if (found) return PASS;
  return fail(
    `${facts.name} has no such file${condition.contains ? ` that contains ${condition.contains}` : ''}.`,
  );
}

const isInEnvironment = ({ environment }: RuleCondition, actual: string | null) =>
  !environment || foldCase(environment) === foldCase(actual ?? '');
const formatPlace = (place: string | null | undefined) => (place ? ` in ${place}` : '');

function getFact(workload: RuntimeWorkload, fact: RuntimeFact): unknown {
  if (fact === 'replicas') return workload.replicas?.desired;
  return fact === 'ready_replicas' ? workload.replicas?.ready : workload[fact];
}

function checkRuntime(
  inputs: ScoringInputs,
  row: EntityRow,
  condition: RuleCondition,
  fact: RuntimeFact,
): RuleOutcome {
  const workloads = inputs
    .listWorkloads(row.entity.id)
    .filter(({ environment }) => isInEnvironment(condition, environment));
  const live = workloads.filter(({ stale }) => !stale);
  if (live.length === 0 && workloads.length > 0)
    return { status: 'pending', reason: 'Its cluster has stopped reporting.' };
  const words = fact.replace('_', ' ');
  const label = fact.endsWith('replicas') ? `number of ${words}` : words;
  const found = live
    .map((workload) => ({ label: `Its ${label} in ${workload.cluster}`, value: getFact(workload, fact) }))
    .filter(({ value }) => value != null);
  const absence = `It has no ${live.length > 0 ? words : 'workload'}${formatPlace(condition.environment)}.`;
  return testValues(condition, found, absence, inputs.now);
}

function checkCondition(inputs: ScoringInputs, row: EntityRow, condition: RuleCondition): RuleOutcome {
  const { field, relation, runtime, deployment } = condition;
  if (field) return checkField(inputs, row, condition, field);
  if (relation) return checkRelation(inputs, row, condition, relation);
  if (runtime) return checkRuntime(inputs, row, condition, runtime);
  if (!deployment) return checkFiles(inputs, row, condition);
  const found = inputs
    .listDeployments(row.entity.id)
    .filter(({ environment }) => isInEnvironment(condition, environment))
    .map((last) => ({
      label: `The ${deployment === 'created_at' ? 'time' : deployment} of its last deployment in ${last.environment}`,
      value: last[deployment],
    }));
  return testValues(
    condition,
    found,
    `It has no deployment${formatPlace(condition.environment)}.`,
    inputs.now,
  );
}

export function runCheck(inputs: ScoringInputs, row: EntityRow, check: RuleCheck): RuleOutcome {
  if (!check.any) return checkCondition(inputs, row, check);
  const outcomes = check.any.map((condition) => checkCondition(inputs, row, condition));
  const findOutcome = (wanted: RuleOutcome['status']) => outcomes.find(({ status }) => status === wanted);
  // The failure of one alternative would mislead, and the remedy names them all.
  const failure = findOutcome('fail') && { status: 'fail' as const, reason: null };
  return findOutcome('pass') ?? findOutcome('pending') ?? failure ?? findOutcome('skipped') ?? PASS;
}
