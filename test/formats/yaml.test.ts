import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { decodeText } from '../../shared/formats/text.ts';
import { parseDocuments, toYaml } from '../../shared/formats/yaml.ts';

const valuesOf = (text: string) => parseDocuments(text).map(({ value }) => value);
const faultOf = (text: string) => parseDocuments(text).flatMap(({ diagnostics }) => diagnostics)[0];

describe('decodeText', () => {
  const text = 'name: Café “Zürich” – 5 €\n';
  it.each([
    ['utf-8', false],
    ['utf-8', true],
    ['utf-16le', true],
    ['utf-16be', true],
    ['utf-16le', false],
    ['utf-16be', false],
    ['utf-32le', true],
    ['windows-1252', false],
  ])('reads %s (byte-order mark: %s)', (encoding, addBOM) => {
    expect(decodeText(iconv.encode(text, encoding, { addBOM }))).toBe(text);
  });

  it('reads UTF-8 with a stray byte of an older editor', () => {
    expect(decodeText(Buffer.concat([Buffer.from(text), Buffer.from([0xe9])]))).toBe(`${text}é`);
  });
});

describe('parseDocuments', () => {
  it('leaves out empty documents, directives and comments', () => {
    expect(valuesOf('%YAML 1.1\n---\na: no\n...\n---\n# nothing\n--- # next\nb: 2024-01-31\n---\n')).toEqual([
      { a: 'no' },
      { b: '2024-01-31' },
    ]);
  });

  it('gives lines and columns within the whole file, whatever its line ends', () => {
    const [, second] = parseDocuments('a: 1\r\n---\r\n# note\r\nlist:\r\n  - x\r\n  - key: y\r\n');
    expect(second.line).toBe(4);
    expect(second.locate(['list', 1, 'key'])).toEqual({ line: 6, column: 5 });
    expect(second.locate(['list', 7, 'absent'])).toEqual({ line: 4, column: 1 });
  });

  it('remembers how a number was written, through aliases and merges too', () => {
    const [document] = parseDocuments('base: &b {version: &v 1.10}\ncopy: {<<: *b, also: *v}\n1.20: 007');
    expect(document.value).toEqual({ base: { version: 1.1 }, copy: { version: 1.1, also: 1.1 }, '1.20': 7 });
    const paths = [['base', 'version'], ['copy', 'version'], ['copy', 'also'], ['1.20']];
    expect(paths.map(document.getWritten)).toEqual(['1.10', '1.10', '1.10', '007']);
  });

  it('lets own keys win a merge, then the first merged mapping', () => {
    const [{ c }] = valuesOf('a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {x: 0, <<: [*a, *b]}');
    expect(c).toEqual({ x: 0, y: 1, z: 2 });
  });

  it('gives only what JSON can hold', () => {
    expect(
      valuesOf('[.inf, .nan, 12345678901234567890123, !!binary aGk=, !Ref name, !!timestamp 2024-01-01]'),
    ).toEqual([['.inf', '.nan', '12345678901234567890123', 'aGk=', 'name', '2024-01-01']]);
  });

  it('keeps __proto__ as data', () => {
    const [value] = valuesOf('__proto__: &p {__proto__: {admin: true}}\nother: {<<: *p}');
    expect(JSON.stringify(value)).toBe(
      '{"__proto__":{"__proto__":{"admin":true}},"other":{"__proto__":{"admin":true}}}',
    );
    expect(value.other.admin).toBeUndefined();
  });

  it.each([
    ['a tab', 'a:\n\tb: 1\n', 2, 'Tabs are not allowed'],
    ['a duplicate key', 'a: 1\nb: 2\na: 3\n', 3, 'Duplicate key "a"'],
    ['a duplicate key in JSON', '{\n\t"a": 1,\n\t"a": 2\n}', 3, 'Duplicate key "a"'],
    ['a merge conflict', 'a: 1\n<<<<<<< HEAD\nb: 1\n=======\nb: 2\n>>>>>>> main\n', 2, 'merge conflict'],
    ['an alias of itself', 'a: 1\nb: &b [*b]\n', 2, 'alias *b'],
    ['an unquoted expression', 'a: {{ b }}\n', 1, 'A key must be text'],
    ['a code fence', '```yaml\na: 1\n```\n', 1, 'code fence'],
    ['a no-break space', 'a: 1\nb:\u00a02\nc: 3\n', 2, 'no-break space'],
    ['a stray bracket', 'a: 1\n]]]\n', 2, 'Invalid YAML'],
  ])('names %s and its line', (_name, text, line, cause) => {
    expect(faultOf(text)).toMatchObject({ severity: 'error', line, message: expect.stringContaining(cause) });
  });

  it('confines a fault to its document', () => {
    expect(valuesOf('a: 1\n---\nb: "open\n---\nc: [\n---\nd: 4')).toEqual([
      { a: 1 },
      undefined,
      undefined,
      { d: 4 },
    ]);
  });

  const chain = (count: number, item: (alias: string) => string) =>
    [
      'k0: &k0 x',
      ...Array.from({ length: count }, (_, at) => `k${at + 1}: &k${at + 1} [${item(`*k${at}`)}]`),
    ].join('\n');

  it.each([
    ['an alias bomb', chain(40, (alias) => Array(9).fill(alias).join()), 'aliases expand'],
    [
      'many aliases of a long text',
      `a: &a ${'x'.repeat(100_000)}\nb: [${'*a,'.repeat(1000)}]`,
      'aliases expand',
    ],
    ['nesting built from aliases', chain(200, (alias) => alias), 'levels deep'],
    ['10,000 brackets', '['.repeat(10_000) + ']'.repeat(10_000), 'levels deep'],
    ['10,000 nested lists', `${'- '.repeat(10_000)}x`, 'levels deep'],
  ])('refuses %s, and reads on', (_name, text, cause) => {
    const [refused, next] = parseDocuments(`${text}\n---\na: &a [1]\nb: *a`);
    expect(refused.diagnostics[0].message).toContain(cause);
    expect(next.value).toEqual({ a: [1], b: [1] });
  });

  it('refuses 50 MB unread', () => {
    expect(faultOf('a: 1\n'.repeat(10_000_000)).message).toContain('10 MiB');
  });
});

describe('toYaml', () => {
  it('writes text of several lines as a block, and quotes what older parsers would misread', () => {
    const value = { text: 'one\ntwo\n', answer: 'no', day: '2024-01-31' };
    expect(toYaml(value)).toBe('text: |\n  one\n  two\nanswer: "no"\nday: "2024-01-31"\n');
    expect(parse(toYaml(value), { version: '1.1' })).toEqual(value);
  });
});
