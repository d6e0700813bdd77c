import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { findSpelling, YamlValueBuilder } from '../../shared/formats/internal/yaml/build.ts';
import { parsePlainYaml } from '../../shared/formats/internal/yaml/plain.ts';
import { parseYamlTree } from '../../shared/formats/internal/yaml/syntax.ts';
import { propertyRuns } from '../faults/property-runs.ts';
import { material, REPOSITORY_ROOT } from '../support/material.ts';

const hasSpelling = (value) =>
  value instanceof Object &&
  Object.keys(value).some((key) => findSpelling(value, key) || hasSpelling(value[key]));

/** Whether the quick reader took the text. If it did, the library must read the same. */
function isReadAlike(text: string) {
  const plain = parsePlainYaml(text);
  if (!plain) return false;
  const root = parseYamlTree(text).contents;
  const value = new YamlValueBuilder(0).build(root);
  const linesBefore = text.slice(0, root.range[0]).split('\n').length - 1;
  expect(JSON.stringify(plain), text).toBe(JSON.stringify({ value, linesBefore }));
  expect(hasSpelling(value), text).toBe(false);
  return true;
}

const word = fc.constantFrom('a', 'b', 'c', 'a.b/c-d', 'true', 'constructor', 'two words', 'é');
const scalar = fc.oneof(
  word,
  fc.constantFrom(7, true, null, 'x: y', 'http://h/#f', 'one\n  two\n\n# three\n', 'a\nb'),
);
const { mapping } = fc.letrec((tie) => ({
  mapping: fc.dictionary(fc.constantFrom('a', 'b', 'c', 'a.b/c-d', 'null'), tie('value'), {
    minKeys: 1,
    maxKeys: 3,
  }),
  value: fc.oneof({ maxDepth: 3 }, scalar, scalar, tie('mapping'), fc.array(tie('value'), { maxLength: 3 })),
}));
const SLIPS = [
  ...' \n\n\t\u00a0\u3000\u2028:#-|>&*!?%@`"\'[]{},\\~.0',
  ...['', '', '  ', '- ', ': ', ' #', '\n# c\n', '\n  # c\n', '\n \n', '\n  ', '\na:', '\n- a', '|-', '|+'],
  ...['True', 'NULL', '010', '1.10', '1e3', '[a, b]', '[a,null]', '[]', "''", '<<: '],
];
const slip = fc.record({ at: fc.nat(), cut: fc.nat(2), put: fc.constantFrom(...SLIPS) });

test('the quick reader gives what the library gives, or nothing, whatever is done to a document', () => {
  const seen = { taken: 0, left: 0 };
  const layout = fc.record({
    indentSeq: fc.boolean(),
    indent: fc.constantFrom(2, 4),
    directives: fc.boolean(),
  });
  fc.assert(
    fc.property(mapping, layout, fc.array(slip, { maxLength: 3 }), (value, options, slips) => {
      let text = stringify(value, options);
      for (const { at, cut, put } of slips) {
        const offset = at % (text.length + 1);
        text = text.slice(0, offset) + put + text.slice(offset + cut);
      }
      seen[isReadAlike(text) ? 'taken' : 'left']++;
    }),
    propertyRuns(30_000),
  );
  expect(Math.min(seen.taken, seen.left)).toBeGreaterThan(2000);
});

test.for([join(REPOSITORY_ROOT, 'examples'), material('corpus')].filter(Boolean))(
  'it reads real files as the library does, in %s',
  (folder) => {
    const documents = readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((name) => /\.ya?ml$/.test(name))
      .flatMap((name) => readFileSync(join(folder, name), 'utf8').split(/^(?=---$)/m));
    expect(documents.filter(isReadAlike).length).toBeGreaterThan(documents.length / 5);
  },
);
