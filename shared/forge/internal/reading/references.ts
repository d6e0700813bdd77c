import { formatSuggestion } from '../../../core/suggest.ts';
import type { ValuePath } from '../../../core/values.ts';
import type { MoldStep } from '../../mold.ts';
import {
  CONTEXT_KEYS,
  findNamespace,
  isFileContent,
  listItemNames,
  mapStrings,
  NAMESPACES,
  parseMoldText,
  type TemplateNames,
} from '../../templates.ts';
import { listReferences } from '../template/parse.ts';
import { TemplateError } from '../template/syntax.pure.ts';
import type { MoldDiagnostics } from './diagnostics.ts';

/** Templates that are rendered at the same point of a run. */
export interface TemplateGroup {
  templates: unknown;
  toFilePath: (path: ValuePath) => ValuePath;
  /** The ids of the steps that have run by then. */
  finished: string[];
  step?: MoldStep;
}

type ReferenceProblem = { problem: string; harmless?: boolean } | undefined;

const ROOTS = Object.values(NAMESPACES).flat();
const KEPT_IN_PORTICO = ['log', 'catalog', 'catalog.entity.register'];

function findProblem(
  [root, name]: string[],
  names: TemplateNames,
  { step, finished }: TemplateGroup,
  path: ValuePath,
): ReferenceProblem {
  if (root === undefined || listItemNames(step).includes(root)) return undefined;
  const namespace = findNamespace(root);
  if (!namespace)
    return { problem: `"${root}", which is not known${formatSuggestion(root, ROOTS)}`, harmless: true };
  if (name === undefined) return undefined;
  const describeUnknown = (what: string, known: Iterable<string>) =>
    `${root}.${name}, which is ${what}${formatSuggestion(name, [...known])}`;
  if (namespace === 'inputs' && !names.inputs.has(name)) {
    return { problem: describeUnknown('no input and so is empty', names.inputs), harmless: true };
  }
  if (namespace === 'context' && !CONTEXT_KEYS.some((key) => key === name)) {
    return { problem: describeUnknown('not known and so is empty', CONTEXT_KEYS), harmless: true };
  }
  if (namespace === 'steps' && !finished.includes(name) && !(name === step?.id && path[0] === 'outputs')) {
    return {
      problem: describeUnknown(names.steps.has(name) ? 'a step that runs later' : 'no step', finished),
    };
  }
  const sendsSecrets = step && !KEPT_IN_PORTICO.includes(step.uses);
  if (namespace === 'secrets' && !sendsSecrets) {
    return {
      problem: `${root}.${name}, which reads *** here: only steps that call another system get secrets`,
      harmless: true,
    };
  }
  return undefined;
}

/** Reports templates that cannot be parsed, and those that read what will not be there. */
export function checkTemplates(findings: MoldDiagnostics, names: TemplateNames, site: TemplateGroup): void {
  mapStrings(site.templates, (text, path) => {
    const place = site.toFilePath(path);
    const countLines = (offset = 0) =>
      findings.isBlock(place) ? text.slice(0, offset).split('\n').length : 0;
    try {
      const nodes = parseMoldText(text, names, site.step, path);
      for (const { keys, offset } of listReferences(nodes)) {
        const fault = findProblem(keys, names, site, path);
        if (!fault) continue;
        findings[fault.harmless ? 'warn' : 'error'](
          place,
          `reads ${fault.problem}`,
          undefined,
          countLines(offset),
        );
        if (findings.isFull) break;
      }
      const foreign = nodes.find((node) => node.kind === 'text' && node.foreign);
      if (foreign?.kind !== 'text' || isFileContent(site.step, path)) return;
      const problem = `has ${foreign.text.slice(0, 100)}, which is not understood and stays as it is written`;
      findings[path[0] === 'condition' ? 'error' : 'warn'](place, problem);
    } catch (error) {
      if (!(error instanceof TemplateError)) throw error;
      findings.error(
        place,
        `has a template that cannot be read: ${error.message}`,
        undefined,
        countLines(error.offset),
      );
    }
  });
}
