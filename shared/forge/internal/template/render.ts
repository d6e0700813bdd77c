import { assertLength, isTruthy, toText } from '../../template-functions.pure.ts';
import { evaluate, type RenderBudget } from './evaluate.pure.ts';
import type { TemplateBlock, TemplateNode } from './parse.ts';
import { withOffset } from './scan.ts';
import { TemplateError, type TemplateExpression } from './syntax.pure.ts';

/** Can change a value's text before it is printed, given its expression and the output so far. */
export type ValuePrinter = (text: string, expression: TemplateExpression, before: string) => string;

function toEntries(value: unknown): [string | number, unknown][] {
  if (Array.isArray(value)) return [...value.entries()];
  if (value == null || value === '') return [];
  if (typeof value !== 'object') throw new TemplateError('range needs a list or a mapping');
  return Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
}

class Renderer {
  text = '';
  private readonly variables: Map<string, unknown>;

  constructor(
    root: unknown,
    private readonly budget: RenderBudget,
    private readonly print: ValuePrinter = (text) => text,
  ) {
    this.variables = new Map(Object.entries({ $: root, '.': root }));
  }

  evaluate(expression: TemplateExpression): unknown {
    return evaluate(expression, this.variables, this.budget);
  }

  /** What is bound or declared here lasts until these nodes end. */
  run(nodes: TemplateNode[], bindings: [string, unknown][] = []): void {
    const shadowed = new Map<string, unknown>();
    const declare = (name: string, value: unknown) => {
      if (!shadowed.has(name)) shadowed.set(name, this.variables.get(name));
      this.variables.set(name, value);
    };
    this.budget.spend();
    for (const [name, value] of bindings) declare(name, value);
    for (const node of nodes) {
      withOffset(node.offset, () => {
        if (node.kind === 'text') this.write(node.text);
        else if (node.kind === 'print')
          this.write(this.print(toText(this.evaluate(node.value)), node.value, this.text));
        else if (node.kind !== 'assign') this.enter(node);
        else if (node.declares) declare(node.name, this.evaluate(node.value));
        else this.variables.set(node.name, this.evaluate(node.value));
      });
    }
    for (const [name, value] of shadowed) this.variables.set(name, value);
  }

  private enter({ kind, value: expression, names, body, otherwise }: TemplateBlock): void {
    const value = this.evaluate(expression);
    this.budget.spend(toText(value).length);
    const entries = kind === 'range' ? toEntries(value) : isTruthy(value) ? [[0, value]] : [];
    if (entries.length === 0) return this.run(otherwise);
    for (const [key, item] of entries) {
      const bindings = names.map((name, index): [string, unknown] => [
        name,
        index < names.length - 1 ? key : item,
      ]);
      this.run(body, kind === 'if' ? bindings : [...bindings, ['.', item]]);
    }
  }

  private write(text: string): void {
    this.budget.spend(text.length);
    assertLength(this.text.length + text.length);
    this.text += text;
  }
}

/** Values are printed and never read as templates themselves, so an input is only ever data. */
export function renderText(
  nodes: TemplateNode[],
  root: unknown,
  budget: RenderBudget,
  print?: ValuePrinter,
): string {
  const renderer = new Renderer(root, budget, print);
  renderer.run(nodes);
  return renderer.text;
}

/** A template that is one expression and nothing else gives its value, with its type. */
export function renderValue(nodes: TemplateNode[], root: unknown, budget: RenderBudget): unknown {
  const [only] = nodes;
  if (nodes.length > 1 || only?.kind !== 'print') return renderText(nodes, root, budget);
  const value = new Renderer(root, budget).evaluate(only.value);
  budget.spend(toText(value).length);
  return value;
}
