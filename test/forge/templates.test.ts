import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { toTemplateRoot } from '../../shared/forge/internal/scope.ts';
import { RenderBudget } from '../../shared/forge/internal/template/evaluate.pure.ts';
import { renderValue } from '../../shared/forge/internal/template/render.ts';
import { TemplateError } from '../../shared/forge/internal/template/syntax.pure.ts';
import { createRedactor } from '../../shared/forge/redact.ts';
import { narrowNames, parseMoldText } from '../../shared/forge/templates.ts';

const INPUTS = {
  name: 'shop',
  count: 3,
  on: true,
  off: false,
  list: ['a', 'b'],
  none: [],
  map: { b: 2, a: 1 },
};
const names = {
  inputs: new Set(Object.keys(INPUTS)),
  steps: new Set(['make-it']),
  env: new Set(['REGION']),
  secrets: new Set(['LISTED']),
};
const seeded = { seed: 6, numRuns: 500 };

const renderer =
  (format: string, uses: string, key: string) =>
  (text: string, inputs: object = INPUTS) => {
    const output = { url: 'https://x.example', team: null };
    const root = toTemplateRoot({
      inputs,
      steps: { 'make-it': { output, outputs: output } },
      secrets: { KEY: 'hidden' },
      env: { REGION: 'eu' },
      user: { email: 'a@b.example' },
    });
    return renderValue(
      parseMoldText(text, names, { format, uses }, ['inputs', key]),
      root,
      new RenderBudget(),
    );
  };
const inAction = renderer('action', 'github.pr.create', 'body');
const inFile = renderer('action', 'github.file.create', 'content');
const inAdapter = renderer('adapter', 'log', 'message');

describe('${{ }}', () => {
  test.each([
    ['${{ parameters.count }}', 3],
    ['${{inputs.off}}', false],
    ['${{ inputs.list }}', ['a', 'b']],
    ['${{ inputs.absent }}', undefined],
    ['${{ inputs.name }}:${{ inputs.count }}${{ inputs.absent }}', 'shop:3'],
    ['${{ steps.make-it.output.url }}', 'https://x.example'],
    ["${{ inputs['list'][1] }}", 'b'],
    ["${{ inputs.name == 'shop' && !inputs.off }}", true],
    ["${{ inputs.absent || 'it''s }} fine' }}", "it's }} fine"],
    ['${{ (inputs.count >= 3) != inputs.off }}', true],
    ["${{ inputs.list | join(', ') | upper }}", 'A, B'],
    ["${{ '{{' }} x ${{ '}}' }}", '{{ x }}'],
    ['{{.Inputs.name}}-{{.Inputs.count}}', 'shop-3'],
  ])('%s gives %j', (text, value) => expect(inAction(text)).toEqual(value));

  test.each([
    '${{ github.sha }}',
    '${{ secrets.KEY }}',
    '${{ env.REGISTRY }}',
    '${{ steps.meta.outputs.tags }}',
    '${{ inputs.of_the_workflow }}',
    "${{ hashFiles('**/go.sum') }}",
    "${{ github.ref == 'refs/heads/main' && inputs.name }}",
    'image: {{ .Values.image }} {{inputs.parameters.x}}',
    '${{ never closed',
  ])('a generated file keeps %s', (text) => expect(inFile(text)).toBe(text));

  test('a generated file gets what the mold defines', () => {
    expect(inFile('${{ inputs.name }} ${{ env.REGION }} ${{ matrix.os }}')).toBe('shop eu ${{ matrix.os }}');
    expect(inFile("${{ '{{' }} github.actor {{ '}}' }}")).toBe('${{ github.actor }}');
  });

  test.each([
    'inputs.constructor',
    'inputs.constructor.constructor',
    'inputs.__proto__',
    'inputs.list.map',
    "inputs.name['constructor']",
  ])('%s finds nothing', (path) => expect(inAction(`\${{ ${path} }}`)).toBeUndefined());

  test('a name that is not ours is only text', () => {
    expect(inAction('${{ constructor.constructor }}')).toBe('${{ constructor.constructor }}');
    expect(inAdapter('[{{ .constructor.constructor }}]')).toBe('[]');
  });
});

test.each([
  ['app.yaml', true],
  ['deploy/my.github/action.yaml.env', true],
  ['.github/x.yaml', false],
  ['./.GitHub//workflows/ci.yml', false],
  ['starter/.github/dependabot.yml', false],
  ['.forgejo/workflows/ci.yml', false],
  ['workflow-templates/ci.yml', false],
  ['setup/action.yml', false],
  ['docs/ci.md', false],
])('whatever its text, a file at %s gets a listed secret: %s', (path, isFilled) => {
  for (const before of ['', 'jobs:\n  run: .github/x\n']) {
    const content = `${before}key: \${{ secrets.LISTED }}`;
    const step = { format: 'action', uses: 'github.file.create', inputs: { path, content } };
    const nodes = parseMoldText(content, narrowNames(names, step, path), step, ['inputs', 'content']);
    expect(renderValue(nodes, toTemplateRoot({ secrets: { LISTED: 'meant' } }), new RenderBudget())).toBe(
      isFilled ? `${before}key: meant` : content,
    );
  }
});

describe('Go templates', () => {
  test.each([
    ['{{ .inputs.count }}', 3],
    ['{{ ne .steps.make-it.outputs.team nil }}', false],
    ['{{if .Inputs.on}}yes{{else}}no{{end}}', 'yes'],
    ['{{if eq .Inputs.name "x"}}1{{else if eq .Inputs.count 3.0}}2{{else}}3{{end}}!', '2!'],
    ['{{range .Inputs.list}}{{.}} {{end}}', 'a b '],
    ['{{range $k, $v := .inputs.map}}{{$k}}={{$v}}{{$.inputs.name}};{{end}}', 'a=1shop;b=2shop;'],
    ['{{range .inputs.none}}x{{else}}empty{{end}}', 'empty'],
    ['{{with .inputs.map}}{{.a}}{{end}}', '1'],
    ['{{ $n := 1 }}{{ if true }}{{ $n = 2 }}{{ end }}{{ $n }}', '2'],
    ['{{.Inputs.name | upper}} {{len .Inputs.list}}', 'SHOP 2'],
    ['{{ and (gt .inputs.count 2) (not .inputs.off) }}', true],
    ['{{ .inputs.absent | default "x" | printf "%s-%q" "y" }}', 'y-"x"'],
    ["a \n {{- /* it's }} a note */ -}} \n b", 'ab'],
    [
      '${{ "{{" }} github.sha {{ "}}" }} ${{ .inputs.count }} ${{ github.sha }}',
      '${{ github.sha }} $3 ${{ github.sha }}',
    ],
    ['{{inputs.on}}', true],
    ['{{#if inputs.off}}A{{else}}{{user.email}}{{/if}} {{env.REGION}}', 'a@b.example eu'],
    ['{{#each inputs.list}}<{{this}}>{{/each}}', '<a><b>'],
  ])('%s gives %j', (text, value) => expect(inAdapter(text)).toEqual(value));

  test.each([
    ['{{ if .x }}', 'has no {{ end }}'],
    ['{{ end }}', 'closes nothing'],
    ['{{ exec "ls" }}', 'no function "exec"'],
    ['{{ template "x" }}', 'not supported'],
    ['{{ eq .x }}', 'eq needs 2 values'],
    ['{{ .x ', 'never closed'],
    [`{{ ${'('.repeat(100)}1${')'.repeat(100)} }}`, 'nested too deeply'],
  ])('%s is refused', (text, message) => expect(() => inAdapter(text)).toThrow(message));

  test('loops within loops and doubling text are stopped', () => {
    const loops = '{{range $.inputs.list}}'.repeat(38) + '{{end}}'.repeat(38);
    expect(() => inAdapter(loops)).toThrow('too much work');
    expect(() => inAdapter(`{{$x := "ab"}}${'{{$x = printf "%s%s" $x $x}}'.repeat(60)}`)).toThrow(
      'longer than',
    );
  });
});

describe('for any text', () => {
  const pieces = [
    '${{',
    '{{',
    '}}',
    ' ',
    '.',
    'inputs',
    'secrets.KEY',
    '.secrets.KEY',
    '"',
    "'",
    '(',
    ')',
    '|',
    'if ',
    'end',
    'range ',
    'else',
    '$x',
    ':=',
    '-',
    'eq ',
    'printf ',
    'join ',
    '[',
    ']',
    '!',
    '\n',
  ];
  const templateLike = fc
    .array(fc.oneof(fc.constantFrom(...pieces), fc.string({ maxLength: 2 })), { maxLength: 14 })
    .map((parts) => parts.join(''));

  test('an input is data', () => {
    fc.assert(
      fc.property(templateLike, (name) => {
        expect(inAction('<${{ inputs.name }}>', { name })).toBe(`<${name}>`);
        expect(inAdapter('<{{ .inputs.name }}>', { name })).toBe(`<${name}>`);
      }),
      seeded,
    );
  });

  test('a lone expression keeps the type of its value', () => {
    fc.assert(
      fc.property(
        fc.jsonValue(),
        (name) => void expect(inAction('${{ inputs.name }}', { name })).toEqual(name),
      ),
      seeded,
    );
  });

  test('a template gives a value or a template error, and a file never gets an unlisted secret', () => {
    fc.assert(
      fc.property(templateLike, templateLike, (outside, inside) => {
        for (const render of [inAction, inAdapter, inFile]) {
          try {
            const value = render(`${outside}\${{ ${inside} }}{{ ${inside} }}`);
            if (render === inFile) expect(String(value)).not.toContain('hidden');
          } catch (error) {
            expect(error).toBeInstanceOf(TemplateError);
          }
        }
      }),
      seeded,
    );
  });

  test('a secret is taken out however it is encoded', () => {
    fc.assert(
      fc.property(
        fc.string({ minLength: 16, maxLength: 40 }),
        fc.string({ maxLength: 5 }),
        (secret, user) => {
          const redact = createRedactor([secret]);
          expect(redact({ [secret]: [secret.toUpperCase(), encodeURIComponent(secret)] })).toEqual({
            '***': ['***', '***'],
          });
          expect(redact(Buffer.from(`${user}:${secret}`).toString('base64'))).toMatch(
            /^.{0,12}\*\*\*.{0,4}$/,
          );
        },
      ),
      seeded,
    );
  });
});
