import type { Static, TObject } from '@sinclair/typebox';
import type { StepFile } from '../../../../schemas/mold.ts';
import { ACTION_INPUTS, ADAPTER_INPUTS, ALTERNATIVE_INPUTS } from '../../../../schemas/mold-actions.ts';
import { formatSuggestion } from '../../../core/suggest.ts';
import { getOwn, type ValuePath } from '../../../core/values.ts';
import { forgeLimits } from '../../../platform/limits/forge.ts';
import { HOUR, MINUTE, SECOND } from '../../../platform/limits/units.ts';
import type { MoldStep, RetryPolicy } from '../../mold.ts';
import type { MoldDiagnostics } from './diagnostics.ts';

type WrittenStep = Static<typeof StepFile>;

/** A step, and where each of its parts is in the file. */
export interface LocatedStep {
  step: MoldStep;
  toFilePath: (pathInStep: ValuePath) => ValuePath;
}

const UNITS: Record<string, number> = { ms: 1, s: SECOND, m: MINUTE, h: HOUR };

function readDuration(findings: MoldDiagnostics, path: ValuePath, text: string | undefined, longest: number) {
  if (text === undefined) return undefined;
  const withUnit = /^\d+(\.\d+)?$/.test(text) ? `${text}s` : text;
  if (!/^(\d{1,9}(\.\d{1,9})?(ms|s|m|h)){1,4}$/.test(withUnit)) {
    findings.error(path, 'must be a duration such as 30s, 2m or 500ms');
    return undefined;
  }
  const parts = [...withUnit.matchAll(/([\d.]+)(ms|s|m|h)/g)];
  const ms = parts.reduce((sum, [, count, unit]) => sum + Number(count) * (getOwn(UNITS, unit) ?? 0), 0);
  if (ms > longest) findings.warn(path, `is cut to ${longest / SECOND}s, the longest allowed`);
  return Math.round(Math.min(ms, longest));
}

function readRetry(
  findings: MoldDiagnostics,
  path: ValuePath,
  retry: WrittenStep['retry'],
): RetryPolicy | undefined {
  if (!retry) return undefined;
  const attempts = Math.max(1, retry.max_attempts ?? retry.attempts ?? 3);
  if (attempts > forgeLimits.stepAttempts)
    findings.warn(path, `is cut to ${forgeLimits.stepAttempts} attempts`);
  return {
    attempts: Math.min(attempts, forgeLimits.stepAttempts),
    delay_ms: readDuration(findings, [...path, 'delay'], retry.delay, forgeLimits.retryDelayMs) ?? SECOND,
    backoff: retry.backoff === 'exponential' || retry.backoff === 'linear' ? retry.backoff : 'fixed',
  };
}

export const getBuiltIns = (format: MoldStep['format']): Record<string, TObject> =>
  format === 'action' ? ACTION_INPUTS : ADAPTER_INPUTS;

function checkUse(
  findings: MoldDiagnostics,
  { step: { format, uses, inputs }, toFilePath }: LocatedStep,
): void {
  const offered = Object.keys(getBuiltIns(format));
  const schema = getOwn(getBuiltIns(format), uses);
  if (!schema) {
    const problem = `is "${uses}", which Portico does not offer`;
    const remedy = `Use one of: ${offered.join(', ')}.`;
    // The mold is kept, so that the gallery can say why it cannot run.
    if (format === 'adapter')
      findings.report('error', toFilePath(['uses']), `${problem}, so the mold cannot run`, remedy);
    else
      findings.warn(toFilePath(['uses']), `${problem}, so the mold runs only where a plugin adds it`, remedy);
    return;
  }
  const known = Object.keys(schema.properties);
  for (const name of Object.keys(inputs).filter((each) => !known.includes(each))) {
    findings.warn(
      toFilePath(['inputs', name]),
      `is not known to ${uses}${formatSuggestion(name, known)}, and is ignored`,
    );
  }
  const needed = (schema.required ?? []).filter((name) => schema.properties[name]?.default === undefined);
  const alternatives = getOwn(ALTERNATIVE_INPUTS, uses);
  for (const names of [...needed.map((name) => [name]), ...(alternatives ? [alternatives] : [])]) {
    if (names.every((name) => inputs[name] == null)) {
      findings.error(toFilePath(['inputs']), `must have ${names.join(' or ')}, which ${uses} needs`);
    }
  }
}

/** `when: inputs.public == true` is meant as an expression, and as mere text it would always be true. */
const toTemplate = (condition: string | undefined) =>
  condition && !condition.includes('{{') && /[\w\]]\.\w|[=!]=/.test(condition)
    ? `\${{ ${condition} }}`
    : condition;

function readStep(findings: MoldDiagnostics, written: WrittenStep, base: ValuePath): LocatedStep {
  const { id, action, adapter, depends_on, continue_on_error, for_each, item_var, outputs } = written;
  if (!action === !adapter) findings.error(base, 'must have either an action or an adapter');
  const conditionKeys = (['if', 'when', 'condition'] as const).filter((key) => written[key] !== undefined);
  if (conditionKeys.length > 1) findings.error(base, `must have only one of ${conditionKeys.join(' and ')}`);
  if (written.inputs && written.config) findings.error(base, 'must have only one of inputs and config');
  const format = action ? 'action' : 'adapter';
  const inputsKey = written.inputs || (action && !written.config) ? 'inputs' : 'config';
  const keys = { uses: format, inputs: inputsKey, condition: conditionKeys[0] ?? 'if' };
  const placed: LocatedStep = {
    toFilePath: ([key = '', ...rest]) => [...base, getOwn<string>(keys, String(key)) ?? key, ...rest],
    step: {
      id,
      name: written.name ?? id,
      format,
      uses: action ?? adapter ?? '',
      inputs: written[inputsKey] ?? {},
      condition: toTemplate(written.if ?? written.when ?? written.condition),
      depends_on,
      timeout_ms:
        readDuration(findings, [...base, 'timeout'], written.timeout, forgeLimits.stepTimeoutMs) || undefined,
      retry: readRetry(findings, [...base, 'retry'], written.retry),
      continue_on_error,
      for_each,
      item_var,
      outputs,
    },
  };
  if (placed.step.uses) checkUse(findings, placed);
  return placed;
}

/** From top to bottom, except that a step waits for those it depends on. */
function sortSteps(findings: MoldDiagnostics, steps: LocatedStep[], earlier: string[]): LocatedStep[] {
  const ids = [...earlier];
  for (const { step, toFilePath } of steps) {
    if (ids.includes(step.id))
      findings.error(toFilePath(['id']), `"${step.id}" is already the id of another step`);
    ids.push(step.id);
  }
  for (const { step, toFilePath } of steps) {
    for (const [index, id] of (step.depends_on ?? []).entries()) {
      if (ids.includes(id)) continue;
      findings.error(
        toFilePath(['depends_on', index]),
        `names "${id}", which is no step${formatSuggestion(id, ids)}`,
      );
    }
  }
  const waiting = new Map(steps.map((placed) => [placed.step.id, placed]));
  const ordered: LocatedStep[] = [];
  for (;;) {
    const next = [...waiting.values()].find(({ step }) => !step.depends_on?.some((id) => waiting.has(id)));
    if (!next) break;
    ordered.push(next);
    waiting.delete(next.step.id);
  }
  const [stuck] = waiting.values();
  if (stuck)
    findings.error(
      stuck.toFilePath(['depends_on']),
      `leads in a circle, among ${[...waiting.keys()].join(', ')}`,
    );
  return [...ordered, ...waiting.values()];
}

/** `earlier` are the ids of steps that have run before any of these. */
export function readSteps(
  findings: MoldDiagnostics,
  written: WrittenStep[],
  base: ValuePath,
  earlier: string[] = [],
): LocatedStep[] {
  if (written.length > forgeLimits.steps) {
    findings.error(base, `may have at most ${forgeLimits.steps} steps`);
    return [];
  }
  const steps = written.map((step, index) => readStep(findings, step, [...base, index]));
  return sortSteps(findings, steps, earlier);
}
