import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EntityName } from '../../schemas/entity.ts';
import { KINDS } from '../../schemas/vocabulary.ts';
import {
  foldCase,
  formatReference,
  parseOwner,
  parseReference,
  toEntityKey,
  toEntityPath,
  toOwnerKey,
} from '../../shared/core/reference.ts';
import { listViolations } from '../../shared/platform/validation.ts';
import { propertyRuns } from './property-runs.ts';

const RUNS = propertyRuns(1000);

/** Separators, spaces, and letters whose case or accents have more than one form. */
const AWKWARD = [...':/@.-_ \t\n%aAzZ09éÉİıßẞΣσςǰ日', 'e\u0301', 'J\u030c', '\u212a', '😀'];
const text = fc.oneof(
  fc.string({ unit: fc.constantFrom(...AWKWARD), maxLength: 8 }),
  fc.string({ unit: 'binary' }),
);
const name = text.filter((each) => listViolations(EntityName, each).length === 0);
const identityOf = (part) => fc.record({ kind: fc.constantFrom(...KINDS), namespace: part, name: part });
const identity = identityOf(name);
/** Where the kind is left out, what comes before a colon is taken for it. */
const plainName = name.filter((each) => !each.includes(':'));

test('any text is a reference, and none of it is lost', () => {
  const keepsAll = (given: string) => {
    const { kind, namespace, name } = parseReference(given, { namespace: '' });
    const rest = `${namespace && `${namespace}/`}${name}`;
    const start = given.trim().slice(0, given.trim().length - rest.length);
    expect(start + rest).toBe(given.trim());
    expect(start.toLowerCase()).toBe(kind === undefined ? '' : `${kind}:`);
  };
  fc.assert(fc.property(text, keepsAll), RUNS);
});

test('a printed identity reads back as itself, whatever the defaults and the space around it', () => {
  const readsBack = (given, defaults) =>
    void expect(parseReference(` ${formatReference(given)}\n`, defaults)).toEqual(given);
  fc.assert(fc.property(identity, identity, readsBack), RUNS);
});

test('the defaults fill in just what is left out', () => {
  const fills = (given, defaults) => {
    expect(parseReference(given.name, defaults)).toEqual({ ...defaults, name: given.name });
    expect(parseReference(`${given.kind}:${given.name}`, defaults)).toEqual({
      ...given,
      namespace: defaults.namespace,
    });
    expect(parseReference(`${given.namespace}/${given.name}`, defaults)).toEqual({
      ...given,
      kind: defaults.kind,
    });
  };
  fc.assert(fc.property(identityOf(plainName), identity, fills), RUNS);
});

test('a key is its own key, and does not depend on how accents are encoded or on capitals', () => {
  const isStable = (given) => {
    const key = toEntityKey(given);
    expect(toEntityKey(parseReference(key))).toBe(key);
    expect(toEntityKey({ ...given, name: given.name.normalize('NFD') })).toBe(key);
    expect(toEntityKey({ ...given, name: given.name.toLowerCase() })).toBe(key);
  };
  fc.assert(fc.property(identity, isStable), RUNS);
});

test('a key is made of its parts, each folded alone', () => {
  const splits = (given) =>
    void expect(parseReference(toEntityKey(given))).toEqual({
      kind: given.kind,
      namespace: foldCase(given.namespace),
      name: foldCase(given.name),
    });
  fc.assert(fc.property(identity, splits), RUNS);
});

test('every way to write an owner gives one key', () => {
  const agree = (team: string) => {
    const forms = [`team:${team}`, `Group:default/${team}`, formatReference(parseOwner(team)), team];
    expect(new Set(forms.map(toOwnerKey))).toEqual(new Set([`group:default/${foldCase(team)}`]));
  };
  const teams = plainName.filter((each) => !each.includes('@'));
  fc.assert(fc.property(teams, agree), RUNS);
  const isPerson = (address: string) => parseOwner(address).kind === 'user';
  const addresses = fc.emailAddress().filter((each) => !each.includes('/'));
  fc.assert(fc.property(addresses, isPerson), RUNS);
});

test("an entity's page survives a browser's reading of its address", () => {
  const survives = (given) => {
    const { pathname } = new URL(toEntityPath(given), 'https://portal.example');
    expect(pathname.split('/').slice(2).map(decodeURIComponent)).toEqual([
      given.kind,
      given.namespace,
      given.name,
    ]);
  };
  fc.assert(fc.property(identity, survives), RUNS);
});
