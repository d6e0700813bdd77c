import { didYouMean } from '../../core/suggest.ts';
import type { Path } from '../../core/values.ts';
import type { Step } from '../mold.ts';
import { referencesIn } from '../template/parse.ts';
import { TemplateError } from '../template/syntax.pure.ts';
import {
  CONTEXT_KEYS,
  isFileContent,
  itemNames,
  mapStrings,
  namespaceOf,
  NAMESPACES,
  parseAt,
  type Names,
} from '../templates.ts';
import type { Findings } from './findings.ts';

/** Templates that are rendered at the same point of a run. */
export interface Site {
  templates: unknown;
  pathOf: (path: Path) => Path;
  /** The ids of the steps that have run by then. */
  finished: string[];
  step?: Step;
}

type Fault = { problem: string; harmless?: boolean } | undefined;

const ROOTS = Object.values(NAMESPACES).flat();
const KEPT_IN_PORTICO = ['log', 'catalog', 'catalog.entity.register'];

function faultIn([root, name]: string[], names: Names, { step, finished }: Site, path: Path): Fault {
  if (root === undefined || itemNames(step).includes(root)) return undefined;
  const namespace = namespaceOf(root);
  if (!namespace)
    return { problem: `"${root}", which is not known${didYouMean(root, ROOTS)}`, harmless: true };
  if (name === undefined) return undefined;
  const unknown = (what: string, known: Iterable<string>) =>
    `${root}.${name}, which is ${what}${didYouMean(name, [...known])}`;
  if (namespace === 'inputs' && !names.inputs.has(name)) {
    return { problem: unknown('no input and so is empty', names.inputs), harmless: true };
  }
  if (namespace === 'context' && !CONTEXT_KEYS.some((key) => key === name)) {
    return { problem: unknown('not known and so is empty', CONTEXT_KEYS), harmless: true };
  }
  if (namespace === 'steps' && !finished.includes(name) && !(name === step?.id && path[0] === 'outputs')) {
    return { problem: unknown(names.steps.has(name) ? 'a step that runs later' : 'no step', finished) };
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
export function checkTemplates(findings: Findings, names: Names, site: Site): void {
  mapStrings(site.templates, (text, path) => {
    const place = site.pathOf(path);
    const linesDown = (offset = 0) =>
      findings.isBlock(place) ? text.slice(0, offset).split('\n').length : 0;
    try {
      const nodes = parseAt(text, names, site.step, path);
      for (const { keys, offset } of referencesIn(nodes)) {
        const fault = faultIn(keys, names, site, path);
        if (!fault) continue;
        findings[fault.harmless ? 'warn' : 'error'](
          place,
          `reads ${fault.problem}`,
          undefined,
          linesDown(offset),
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
        linesDown(error.offset),
      );
    }
  });
}
