import type { RuntimePlace } from '../../../schemas/kubernetes.ts';
import type { Check, Condition, RuntimeFact } from '../../../schemas/scorecard.ts';
import type { EntityRow } from '../../catalog/rows.ts';
import { fold } from '../../core/reference.ts';
import { directDependencies, directDependents } from '../../impact/impact.ts';
import type { Inputs } from '../inputs.ts';
import { questionKey } from '../repository-facts.ts';
import { fail, PASS, skip, type Outcome } from './outcome.ts';
import { selects } from './selector.ts';
import { testValues, valuesAt } from './values.ts';

const NAMES_SHOWN = 5;

function checkField({ now }: Inputs, row: EntityRow, condition: Condition, field: string): Outcome {
  const [root, key = ''] = field.split('.');
  // A large value, such as an API's definition, is not in memory.
  if (root === 'spec' && row.large?.some(([large]) => large === key)) {
    const asksOnlyForIt =
      field === `spec.${key}` && Object.keys(condition).every((each) => ['field', 'optional'].includes(each));
    return asksOnlyForIt ? PASS : skip(`spec.${key} is too large to check.`);
  }
  const values = valuesAt(row.entity, field === 'owner' ? 'owner_ref' : field);
  const found = values.map((value) => ({ label: `Its ${field}`, value }));
  return testValues(condition, found, `It has no ${field}.`, now);
}

function related({ catalog }: Inputs, row: EntityRow, relation: string): (EntityRow | undefined)[] {
  if (relation === 'dependencies') return directDependencies(catalog, row).map((each) => each.row);
  if (relation === 'dependents') return directDependents(catalog, row).map((each) => each.row);
  return catalog.outgoing(row).flatMap(({ type, to }) => (type === relation ? [to] : []));
}

function checkRelation(
  inputs: Inputs,
  row: EntityRow,
  { where, max, min }: Condition,
  relation: string,
): Outcome {
  const targets = related(inputs, row, relation);
  const names = [...new Set(targets)].flatMap((to) =>
    to && selects(where, to.entity) ? to.entity.name : [],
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

function checkFiles(inputs: Inputs, row: EntityRow, condition: Condition): Outcome {
  const facts = inputs.repositoryOf(row);
  if (!facts) return skip('It has no crawled repository.');
  const found = facts === 'unread' ? undefined : facts.found[questionKey(condition)];
  if (facts === 'unread' || found === undefined) {
    return { status: 'pending', reason: 'Its repository has yet to be read.' };
  }
  if (found) return PASS;
  return fail(
    `${facts.name} has no such file${condition.contains ? ` that contains ${condition.contains}` : ''}.`,
  );
}

const isIn = ({ environment }: Condition, actual: string | null) =>
  !environment || fold(environment) === fold(actual ?? '');
const inPlace = (place: string | null | undefined) => (place ? ` in ${place}` : '');

function factOf(workload: RuntimePlace, fact: RuntimeFact): unknown {
  if (fact === 'replicas') return workload.replicas?.desired;
  return fact === 'ready_replicas' ? workload.replicas?.ready : workload[fact];
}

function checkRuntime(inputs: Inputs, row: EntityRow, condition: Condition, fact: RuntimeFact): Outcome {
  const workloads = inputs
    .workloadsOf(row.entity.id)
    .filter(({ environment }) => isIn(condition, environment));
  const live = workloads.filter(({ stale }) => !stale);
  if (live.length === 0 && workloads.length > 0)
    return { status: 'pending', reason: 'Its cluster has stopped reporting.' };
  const words = fact.replace('_', ' ');
  const label = fact.endsWith('replicas') ? `number of ${words}` : words;
  const found = live
    .map((workload) => ({ label: `Its ${label} in ${workload.cluster}`, value: factOf(workload, fact) }))
    .filter(({ value }) => value != null);
  const absence = `It has no ${live.length > 0 ? words : 'workload'}${inPlace(condition.environment)}.`;
  return testValues(condition, found, absence, inputs.now);
}

function checkCondition(inputs: Inputs, row: EntityRow, condition: Condition): Outcome {
  const { field, relation, runtime, deployment } = condition;
  if (field) return checkField(inputs, row, condition, field);
  if (relation) return checkRelation(inputs, row, condition, relation);
  if (runtime) return checkRuntime(inputs, row, condition, runtime);
  if (!deployment) return checkFiles(inputs, row, condition);
  const found = inputs
    .deploymentsOf(row.entity.id)
    .filter(({ environment }) => isIn(condition, environment))
    .map((last) => ({
      label: `The ${deployment === 'created_at' ? 'time' : deployment} of its last deployment in ${last.environment}`,
      value: last[deployment],
    }));
  return testValues(condition, found, `It has no deployment${inPlace(condition.environment)}.`, inputs.now);
}

export function runCheck(inputs: Inputs, row: EntityRow, check: Check): Outcome {
  if (!check.any) return checkCondition(inputs, row, check);
  const outcomes = check.any.map((condition) => checkCondition(inputs, row, condition));
  const having = (wanted: Outcome['status']) => outcomes.find(({ status }) => status === wanted);
  // The failure of one alternative would mislead, and the remedy names them all.
  const failure = having('fail') && { status: 'fail' as const, reason: null };
  return having('pass') ?? having('pending') ?? failure ?? having('skipped') ?? PASS;
}
