import {
  entryOf,
  isList,
  isMapping,
  omit,
  pick,
  setOwn,
  valueAt,
  type Mapping,
  type Path,
} from '../../core/values.ts';
import type { Context } from '../../platform/context.ts';
import { forgeLimits } from '../../platform/limits/forge.ts';
import { StepFailure } from '../actions/action.ts';
import type { Mold, Step } from '../mold.ts';
import type { RunRecord, StepResult } from '../runs/record.ts';
import { findAddressRefusal, requesterScope, rootOf, type Scope } from '../scope.ts';
import { Budget } from '../template/evaluate.pure.ts';
import { percentEncoded, textOf } from '../template/functions.pure.ts';
import { parseTemplate, referencesIn } from '../template/parse.ts';
import { renderText, renderValue, type Printer } from '../template/render.ts';
import { TemplateError } from '../template/syntax.pure.ts';
import {
  isFileContent,
  itemNames,
  mapStrings,
  namesAt,
  namesOf,
  namespaceOf,
  NAMESPACES,
  ownedInFile,
  parseAt,
  pathsReadBy,
  type Names,
} from '../templates.ts';
import { MASK } from './redact.ts';

/** A value inside an address is one part of it, and cannot add others. What the operator set is left alone. */
const printInUrl: Printer = (text, expression, before) => {
  const isSetting =
    expression.kind === 'path' && ['env', 'secrets'].includes(namespaceOf(expression.keys[0]) ?? '');
  const isReady = expression.kind === 'call' && ['raw', 'urlquery'].includes(expression.name);
  return before === '' || isSetting || isReady ? text : percentEncoded(text);
};

/** What a dry run shows for an output that only the real run will have. */
function placeholder(path: string[]): string {
  const name = `steps.${path.join('.')}`;
  return /url$/i.test(name) ? `https://dry-run.invalid/${name}` : `<${name}>`;
}
export const hasPlaceholder = (value: unknown): boolean =>
  /<steps\.|\/\/dry-run\.invalid\//.test(textOf(value));

export interface Extras {
  item?: unknown;
  /** The real ones. Without them, each reads as a mask. */
  secrets?: Record<string, string>;
  /** The step's own output, for its `outputs`. */
  output?: Mapping;
}

/** Turns the templates of one run into values. */
export class Resolver {
  readonly names: Names;
  private readonly scope: Scope;

  constructor(
    private readonly ctx: Context,
    mold: Mold,
    private readonly run: () => RunRecord,
    private readonly results: ReadonlyMap<string, StepResult>,
    trusted: boolean,
  ) {
    const known = requesterScope(ctx, mold, trusted, run());
    const secrets = Object.keys(trusted ? ctx.config.forge.secrets : {});
    this.names = namesOf(mold, Object.keys(known.env), secrets);
    this.scope = {
      ...known,
      inputs: { ...mold.constants, ...run().inputs },
      secrets: Object.fromEntries(secrets.map((name) => [name, MASK])),
    };
  }

  /** Resolves `templates`, whose keys are those of the step, or those of the mold if there is no step. */
  resolve(templates: Mapping, step?: Step, extras: Extras = {}): Mapping {
    this.demandAddress(() => pathsReadBy(pick(templates, ['inputs']), this.names, step));
    const root = this.root(step, extras, templates);
    const budget = new Budget();
    const render = (text: string, path: Path) => {
      try {
        const names = step && isFileContent(step, path) ? this.namesIn(step, extras.item) : this.names;
        const nodes = parseAt(text, names, step, path);
        const isUrl = step?.uses === 'http' && path.join('.') === 'inputs.url';
        return isUrl ? renderText(nodes, root, budget, printInUrl) : renderValue(nodes, root, budget);
      } catch (error) {
        throw error instanceof TemplateError
          ? new StepFailure(`${path.join('.')}: ${error.message}`, 'final', { cause: error })
          : error;
      }
    };
    return mapStrings(templates, render) as Mapping;
  }

  /** Which secrets a file gets depends on where it goes. */
  namesIn(step: Step, item: unknown): Names {
    if (step.uses !== 'github.file.create') return this.names;
    const { inputs } = this.resolve({ inputs: pick(step.inputs, ['path']) }, step, { item });
    return namesAt(this.names, step, textOf(valueAt(inputs, ['path'])));
  }

  /** Only `false` and nothing at all skip a step. */
  holds(step: Step, item?: unknown): boolean {
    if (step.condition === undefined) return true;
    const { condition } = this.resolve({ condition: step.condition }, step, { item });
    return !['', 'false'].includes(textOf(condition).trim());
  }

  /** A step without `for_each` has one item, which is nothing. */
  itemsOf(step: Step): unknown[] {
    if (step.for_each === undefined) return [undefined];
    const items = this.resolve({ for_each: step.for_each }, step).for_each || [];
    if (this.run().dry_run && !isList(items) && hasPlaceholder(items)) return [items];
    if (isList(items) && items.length <= forgeLimits.forEachItems) return items;
    throw new StepFailure(`for_each must give a list of at most ${forgeLimits.forEachItems} items`);
  }

  /** All the files of one step share a budget. */
  skeletonRenderer(step: Step, item: unknown): (text: string, values: Mapping) => string {
    const budget = new Budget();
    // Or a secret would be committed as its mask. A skeleton is given one among its values.
    const base = omit(this.root(step, { item }, {}), NAMESPACES.secrets);
    const owns = (keys: string[]) => keys[0] === 'values' || ownedInFile(this.names, keys);
    return (text, values) => {
      const root = { ...base, values, ...values };
      const nodes = parseTemplate(text, { go: true, owns });
      this.demandAddress(() =>
        referencesIn(nodes)
          .map(({ keys }) => keys)
          .filter(([name = '']) => !Object.hasOwn(values, name)),
      );
      const fromRoot = new Set(referencesIn(nodes).map(({ keys }) => keys[0]));
      // Another tool's `{{ .Values.image }}` would otherwise vanish from the file without a word.
      const refuseUnknown: Printer = (printed, expression) => {
        const isFromDot = printed === '' && expression.kind === 'path' && expression.from === '.';
        const [name] = isFromDot ? expression.keys : [];
        if (name && fromRoot.has(name) && !Object.hasOwn(root, name)) {
          throw new TemplateError(`.${name} is not among the template_values`);
        }
        return printed;
      };
      return renderText(nodes, root, budget, refuseUnknown);
    };
  }

  private demandAddress(listPaths: () => string[][]): void {
    const refusal = findAddressRefusal(this.ctx, listPaths);
    if (refusal) throw new StepFailure(refusal);
  }

  private root(step: Step | undefined, { item, secrets, output }: Extras, templates: Mapping): Mapping {
    const outputs = new Map([...this.results].map(([id, result]) => [id, result.output ?? {}]));
    if (step && output) outputs.set(step.id, output);
    if (this.run().dry_run) this.addPlaceholders(outputs, pathsReadBy(templates, this.names, step));
    const steps = this.run().steps.map(({ id, status, error }) => {
      const given = outputs.get(id) ?? {};
      return [id, { status, error, output: given, outputs: given }];
    });
    const named = [...this.results.values()].flatMap((result) => Object.entries(result.named ?? {}));
    const root = rootOf({
      ...this.scope,
      ...(secrets && { secrets }),
      steps: Object.fromEntries(steps),
      outputs: Object.fromEntries(named),
      response: { ...output, ...(isMapping(output?.body) && output.body) },
    });
    return { ...root, ...Object.fromEntries(itemNames(step).map((name) => [name, item])) };
  }

  private addPlaceholders(outputs: Map<string, Mapping>, paths: string[][]): void {
    const deepestFirst = paths.toSorted((a, b) => b.length - a.length);
    for (const [root, id = '', word = '', ...keys] of deepestFirst) {
      const output = outputs.get(id);
      if (namespaceOf(root) !== 'steps' || !output || valueAt(output, keys) !== undefined) continue;
      const filled = structuredClone(output);
      let parent: unknown = filled;
      for (const [depth, key] of keys.entries()) {
        if (!isMapping(parent)) break;
        if (!Object.hasOwn(parent, key))
          setOwn(parent, key, depth < keys.length - 1 ? {} : placeholder([id, word, ...keys]));
        parent = entryOf(parent, key);
      }
      outputs.set(id, filled);
    }
  }
}
