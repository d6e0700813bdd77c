import type { Diagnostic } from '../../schemas/manifest-api.ts';
import { MoldFile, type InputField } from '../../schemas/mold.ts';
import { compact, dropIfEmpty, getOwn, isMapping } from '../core/values.ts';
import { decodeText } from '../formats/text.ts';
import type { FileChecker } from '../formats/validate.ts';
import { parseDocuments, toOversizedDocument } from '../formats/yaml.ts';
import { forgeLimits } from '../platform/limits/forge.ts';
import { KIB } from '../platform/limits/units.ts';
import { readApproval } from './internal/reading/approval.ts';
import { MoldDiagnostics } from './internal/reading/diagnostics.ts';
import { readInputs } from './internal/reading/inputs.ts';
import { checkTemplates } from './internal/reading/references.ts';
import { getBuiltIns, readSteps, type LocatedStep } from './internal/reading/steps.ts';
import type { Mold } from './mold.ts';
import { collectNames, getDefaultTemplates, getStepTemplates } from './templates.ts';

export interface MoldReading {
  /** Absent when the file is broken. A mold that uses an unknown action is returned, with a diagnostic. */
  mold?: Mold;
  diagnostics: Diagnostic[];
}

const SIZE_LIMIT = `${forgeLimits.moldBytes / KIB} KiB`;

/** A mold with no steps runs the chosen action itself, on the inputs of the same names. */
function toActionSteps({ actions = [] }: MoldFile, { properties = {} }: InputField): MoldFile['steps'] {
  return actions.map(({ action, label }, index) => {
    const known = getOwn(getBuiltIns('action'), action)?.properties ?? properties;
    const names = Object.keys(properties).filter((name) => Object.hasOwn(known, name));
    return {
      id: `action-${index + 1}`,
      name: label ?? action,
      action,
      if: `\${{ context.action == ${JSON.stringify(action)} }}`,
      inputs: Object.fromEntries(names.map((name) => [name, `\${{ inputs[${JSON.stringify(name)}] }}`])),
    };
  });
}

/** An output with no `value` is the step output of the same name. */
function toOutputTemplate(name: string, written: unknown): unknown {
  if (!isMapping(written)) return written;
  return written.value ?? `\${{ outputs[${JSON.stringify(name)}] }}`;
}

function checkAllTemplates(findings: MoldDiagnostics, mold: Mold, steps: LocatedStep[]): void {
  const names = collectNames(mold);
  checkTemplates(findings, names, {
    templates: getDefaultTemplates(mold.inputs),
    toFilePath: (path) => ['inputs', 'properties', ...path, 'default'],
    finished: [],
  });
  const finished: string[] = [];
  for (const { step, toFilePath } of steps) {
    checkTemplates(findings, names, { templates: getStepTemplates(step), toFilePath, finished, step });
    finished.push(step.id);
  }
  const templates = { output: { links: mold.links }, outputs: mold.outputs };
  checkTemplates(findings, names, { templates, toFilePath: (path) => path, finished });
}

function build(findings: MoldDiagnostics, file: MoldFile): Mold {
  const { metadata, actions = [], rollback, output, outputs = {} } = file;
  const { inputs, constants } = readInputs(findings, file.inputs !== undefined, file.defaults);
  const written = file.steps?.length ? file.steps : toActionSteps(file, inputs);
  if (!written?.length) findings.error(['steps'], 'must have at least one step');
  const steps = readSteps(findings, written ?? [], ['steps']);
  const ids = steps.map(({ step }) => step.id);
  const undoing = readSteps(
    findings,
    rollback?.enabled === false ? [] : (rollback?.steps ?? []),
    ['rollback', 'steps'],
    ids,
  );
  const mold: Mold = {
    slug: metadata.name,
    version: file.version,
    title: metadata.displayName ?? metadata.name,
    description: metadata.description ?? '',
    author: metadata.author,
    icon: metadata.icon,
    category: metadata.category,
    tags: metadata.tags ?? [],
    inputs,
    constants: dropIfEmpty(constants),
    actions,
    approval: readApproval(findings, file),
    steps: steps.map(({ step }) => step),
    rollback: dropIfEmpty(undoing.map(({ step }) => step)),
    links: output?.links?.map(({ title = 'Open', url }) => ({ title, url })),
    outputs: Object.fromEntries(
      Object.entries(outputs).map(([name, value]) => [name, toOutputTemplate(name, value)]),
    ),
  };
  checkAllTemplates(findings, mold, [...steps, ...undoing]);
  return compact(mold);
}

/** Reads and checks one mold file, YAML or JSON. It never throws. */
export function readMold(content: string | Uint8Array, options: { path?: string } = {}): MoldReading {
  if (content.length > forgeLimits.moldBytes)
    return { diagnostics: toOversizedDocument('', SIZE_LIMIT).diagnostics };
  const text = typeof content === 'string' ? content : decodeText(content);
  const [document, second] = parseDocuments(text);
  if (!document) {
    const message = `${options.path ?? 'The file'} is empty`;
    return { diagnostics: [{ severity: 'error', field: '', message, line: 1, column: 1 }] };
  }
  if (document.value === undefined) return { diagnostics: document.diagnostics };

  const findings = new MoldDiagnostics(document, text.split(/\r\n?|\n/));
  if (second)
    findings.error([], `must be alone in its file, but another document starts on line ${second.line}`);
  const isTooLarge = Buffer.byteLength(JSON.stringify(document.value)) > forgeLimits.moldBytes;
  if (isTooLarge) findings.error([], `is larger than ${SIZE_LIMIT} once its aliases are expanded`);
  const file = isTooLarge ? undefined : findings.check(MoldFile, []);
  const mold = file && build(findings, file);
  const diagnostics = [...document.diagnostics, ...findings.diagnostics].sort((a, b) => a.line - b.line);
  const isBroken = findings.isBroken || document.diagnostics.some(({ severity }) => severity === 'error');
  return isBroken ? { diagnostics } : { mold, diagnostics };
}

export const fileChecker: FileChecker = { kind: 'mold', read: readMold };
