import {
  getOwn,
  getValueAt,
  isList,
  isMapping,
  omit,
  pick,
  setOwn,
  type Mapping,
  type ValuePath,
} from '../../../core/values.ts';
import type { Context } from '../../../platform/context.ts';
import { forgeLimits } from '../../../platform/limits/forge.ts';
import { StepError } from '../../action.ts';
import type { Mold, MoldStep } from '../../mold.ts';
import { MASK } from '../../redact.ts';
import { percentEncode, toText } from '../../template-functions.pure.ts';
import {
  collectNames,
  findNamespace,
  isFileContent,
  isOwnedInFile,
  listItemNames,
  listPathsRead,
  mapStrings,
  NAMESPACES,
  narrowNames,
  parseMoldText,
  type TemplateNames,
} from '../../templates.ts';
import type { RunRecord, StepResult } from '../runs/record.ts';
import { buildRequesterScope, findAddressRefusal, toTemplateRoot, type TemplateScope } from '../scope.ts';
import { RenderBudget } from '../template/evaluate.pure.ts';
import { listReferences, parseTemplate } from '../template/parse.ts';
import { renderText, renderValue, type ValuePrinter } from '../template/render.ts';
import { TemplateError } from '../template/syntax.pure.ts';

/** Percent-encodes a value inside a URL, so that it cannot add segments. Settings are left as they are. */
const printInUrl: ValuePrinter = (text, expression, before) => {
  const isSetting =
    expression.kind === 'path' && ['env', 'secrets'].includes(findNamespace(expression.keys[0]) ?? '');
  const isReady = expression.kind === 'call' && ['raw', 'urlquery'].includes(expression.name);
  return before === '' || isSetting || isReady ? text : percentEncode(text);
};

/** What a dry run shows for an output that only the real run will have. */
function toPlaceholder(path: string[]): string {
  const name = `steps.${path.join('.')}`;
  return /url$/i.test(name) ? `https://dry-run.invalid/${name}` : `<${name}>`;
}
export const hasPlaceholder = (value: unknown): boolean =>
  /<steps\.|\/\/dry-run\.invalid\//.test(toText(value));

export interface ResolveOptions {
  item?: unknown;
  /** The real secret values. Without them, each secret reads as a mask. */
  secrets?: Record<string, string>;
  /** The step's own output, for its `outputs`. */
  output?: Mapping;
}

/** Turns the templates of one run into values. */
export class TemplateResolver {
  readonly names: TemplateNames;
  private readonly scope: TemplateScope;

  constructor(
    private readonly ctx: Context,
    mold: Mold,
    private readonly run: () => RunRecord,
    private readonly results: ReadonlyMap<string, StepResult>,
    trusted: boolean,
  ) {
    const known = buildRequesterScope(ctx, mold, trusted, run());
    const secrets = Object.keys(trusted ? ctx.config.forge.secrets : {});
    this.names = collectNames(mold, Object.keys(known.env), secrets);
    this.scope = {
      ...known,
      inputs: { ...mold.constants, ...run().inputs },
      secrets: Object.fromEntries(secrets.map((name) => [name, MASK])),
    };
  }

  /** Resolves `templates`, whose keys are those of the step, or those of the mold if there is no step. */
  resolve(templates: Mapping, step?: MoldStep, extras: ResolveOptions = {}): Mapping {
    this.requireAddress(() => listPathsRead(pick(templates, ['inputs']), this.names, step));
    const root = this.buildRoot(step, extras, templates);
    const budget = new RenderBudget();
    const render = (text: string, path: ValuePath) => {
      try {
        const names = step && isFileContent(step, path) ? this.getNames(step, extras.item) : this.names;
        const nodes = parseMoldText(text, names, step, path);
        const isUrl = step?.uses === 'http' && path.join('.') === 'inputs.url';
        return isUrl ? renderText(nodes, root, budget, printInUrl) : renderValue(nodes, root, budget);
      } catch (error) {
        throw error instanceof TemplateError
          ? new StepError(`${path.join('.')}: ${error.message}`, 'final', { cause: error })
          : error;
      }
    };
    return mapStrings(templates, render) as Mapping;
  }

  /** Which secrets a file gets depends on where it goes. */
  getNames(step: MoldStep, item: unknown): TemplateNames {
    if (step.uses !== 'github.file.create') return this.names;
    const { inputs } = this.resolve({ inputs: pick(step.inputs, ['path']) }, step, { item });
    return narrowNames(this.names, step, toText(getValueAt(inputs, ['path'])));
  }

  /** A step is skipped only if its condition gives `false` or empty text. */
  meetsCondition(step: MoldStep, item?: unknown): boolean {
    if (step.condition === undefined) return true;
    const { condition } = this.resolve({ condition: step.condition }, step, { item });
    return !['', 'false'].includes(toText(condition).trim());
  }

  /** A step without `for_each` has the single item `undefined`. */
  listItems(step: MoldStep): unknown[] {
    if (step.for_each === undefined) return [undefined];
    const items = this.resolve({ for_each: step.for_each }, step).for_each || [];
    if (this.run().dry_run && !isList(items) && hasPlaceholder(items)) return [items];
    if (isList(items) && items.length <= forgeLimits.forEachItems) return items;
    throw new StepError(`for_each must give a list of at most ${forgeLimits.forEachItems} items`);
  }

  /** All the files of one step share a budget. */
  createSkeletonRenderer(step: MoldStep, item: unknown): (text: string, values: Mapping) => string {
    const budget = new RenderBudget();
    // Secrets are left out, or their masks would be committed. A skeleton gets one through its values.
    const base = omit(this.buildRoot(step, { item }, {}), NAMESPACES.secrets);
    const owns = (keys: string[]) => keys[0] === 'values' || isOwnedInFile(this.names, keys);
    return (text, values) => {
      const root = { ...base, values, ...values };
      const nodes = parseTemplate(text, { go: true, owns });
      this.requireAddress(() =>
        listReferences(nodes)
          .map(({ keys }) => keys)
          .filter(([name = '']) => !Object.hasOwn(values, name)),
      );
      const fromRoot = new Set(listReferences(nodes).map(({ keys }) => keys[0]));
      // Another tool's `{{ .Values.image }}` would otherwise be silently dropped from the file.
      const refuseUnknown: ValuePrinter = (printed, expression) => {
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

  private requireAddress(listPaths: () => string[][]): void {
    const refusal = findAddressRefusal(this.ctx, listPaths);
    if (refusal) throw new StepError(refusal);
  }

  private buildRoot(
    step: MoldStep | undefined,
    { item, secrets, output }: ResolveOptions,
    templates: Mapping,
  ): Mapping {
    const outputs = new Map([...this.results].map(([id, result]) => [id, result.output ?? {}]));
    if (step && output) outputs.set(step.id, output);
    if (this.run().dry_run) this.addPlaceholders(outputs, listPathsRead(templates, this.names, step));
    const steps = this.run().steps.map(({ id, status, error }) => {
      const given = outputs.get(id) ?? {};
      return [id, { status, error, output: given, outputs: given }];
    });
    const named = [...this.results.values()].flatMap((result) => Object.entries(result.named ?? {}));
    const root = toTemplateRoot({
      ...this.scope,
      ...(secrets && { secrets }),
      steps: Object.fromEntries(steps),
      outputs: Object.fromEntries(named),
      response: { ...output, ...(isMapping(output?.body) && output.body) },
    });
    return { ...root, ...Object.fromEntries(listItemNames(step).map((name) => [name, item])) };
  }

  private addPlaceholders(outputs: Map<string, Mapping>, paths: string[][]): void {
    const deepestFirst = paths.toSorted((a, b) => b.length - a.length);
    for (const [root, id = '', word = '', ...keys] of deepestFirst) {
      const output = outputs.get(id);
      if (findNamespace(root) !== 'steps' || !output || getValueAt(output, keys) !== undefined) continue;
      const filled = structuredClone(output);
      let parent: unknown = filled;
      for (const [depth, key] of keys.entries()) {
        if (!isMapping(parent)) break;
        if (!Object.hasOwn(parent, key))
          setOwn(parent, key, depth < keys.length - 1 ? {} : toPlaceholder([id, word, ...keys]));
        parent = getOwn(parent, key);
      }
      outputs.set(id, filled);
    }
  }
}
