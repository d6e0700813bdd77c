import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toTemplateRoot } from '../../shared/forge/internal/scope.ts';
import { RenderBudget } from '../../shared/forge/internal/template/evaluate.pure.ts';
import { renderValue } from '../../shared/forge/internal/template/render.ts';
import { parseMoldText } from '../../shared/forge/templates.ts';
import { propertyRuns } from './property-runs.ts';

// Each generator gives a template's text together with what it must come to, worked out here in plain JavaScript.

const inputs = { on: true, off: false, two: 2, ten: 10, list: ['a', 'b'], none: [] };
const names = { inputs: new Set(Object.keys(inputs)), steps: new Set(), env: new Set() };
const root = toTemplateRoot({ inputs, steps: {}, secrets: {}, env: {}, user: {} });
const render = (text: string, format: string) =>
  renderValue(
    parseMoldText(text, names, { format, uses: 'log' }, ['inputs', 'message']),
    root,
    new RenderBudget(),
  );

const input = (...choices: string[]) =>
  fc
    .constantFrom(...choices)
    .map((name) => ({ infix: `inputs.${name}`, go: `$.inputs.${name}`, value: inputs[name], binds: 9 }));
const number = fc.oneof(
  input('two', 'ten'),
  fc.nat(12).map((value) => ({ infix: `${value}`, go: `${value}`, value, binds: 9 })),
);

const operator = (infix: string, go: string, binds: number, apply) => ({ infix, go, binds, apply });
const COMPARISONS = [
  operator('==', 'eq', 3, (a, b) => a === b),
  operator('!=', 'ne', 3, (a, b) => a !== b),
  operator('<', 'lt', 3, (a, b) => a < b),
  operator('<=', 'le', 3, (a, b) => a <= b),
  operator('>', 'gt', 3, (a, b) => a > b),
  operator('>=', 'ge', 3, (a, b) => a >= b),
];
const CONNECTIVES = [operator('&&', 'and', 2, (a, b) => a && b), operator('||', 'or', 1, (a, b) => a || b)];

/** Brackets go only where precedence needs them. */
const within = (binds: number, operand) => (operand.binds < binds ? `(${operand.infix})` : operand.infix);
const binary = (operators, operand) =>
  fc.tuple(fc.constantFrom(...operators), operand, operand).map(([{ infix, go, binds, apply }, a, b]) => ({
    infix: `${within(binds, a)} ${infix} ${within(binds, b)}`,
    go: `(${go} ${a.go} ${b.go})`,
    value: apply(a.value, b.value),
    binds,
  }));
const negated = (a) => ({ infix: `!${within(4, a)}`, go: `(not ${a.go})`, value: !a.value, binds: 4 });

const { condition } = fc.letrec((tie) => ({
  condition: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(input('on', 'off'), binary(COMPARISONS, number)),
    binary(CONNECTIVES, tie('condition')),
    tie('condition').map(negated),
  ),
}));

test('a condition has the same value in both syntaxes as in JavaScript', () => {
  const agrees = ({ infix, go, value }) =>
    void expect([render(`\${{ ${infix} }}`, 'action'), render(`{{ ${go} }}`, 'adapter')]).toEqual([
      value,
      value,
    ]);
  fc.assert(fc.property(condition, agrees), propertyRuns(500));
});

/** `output` takes the item of the innermost loop, which is in `$item`. */
const plain = fc.string({ unit: fc.constantFrom(...'ab \n.$#"-é') }).map((text) => ({
  text: `<${text}>`,
  output: () => `<${text}>`,
}));
const printedItem = fc.constant({ text: '{{ $item }}', output: (item) => item });
const trimmed = fc.constant({ text: '| \n{{- /* a note */ -}}\t |', output: () => '||' });
const branching = ([{ go, value }, then, otherwise]) => ({
  text: `{{ if ${go} }}${then.text}{{ else }}${otherwise.text}{{ end }}`,
  output: (item) => (value ? then : otherwise).output(item),
});
const looping = ([{ go, value }, body, empty]) => ({
  text: `{{ range $item := ${go} }}${body.text}{{ else }}${empty.text}{{ end }}`,
  output: () => (value.length > 0 ? value.map(body.output).join('') : empty.output()),
});
const joined = (parts) => ({
  text: parts.map(({ text }) => text).join(''),
  output: (item) => parts.map(({ output }) => output(item)).join(''),
});

const { template } = fc.letrec((tie) => ({
  template: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(plain, printedItem, trimmed),
    fc.array(tie('template'), { maxLength: 3 }).map(joined),
    fc.tuple(condition, tie('template'), tie('template')).map(branching),
    fc.tuple(input('list', 'none'), tie('template'), plain).map(looping),
  ),
}));

test('nested branches and loops give the text that they describe', () => {
  const agrees = ({ text, output }) =>
    void expect(render(`{{ $item := "outer" }}[${text}]`, 'adapter')).toBe(`[${output('outer')}]`);
  fc.assert(fc.property(template, agrees), propertyRuns(500));
});
