import { isAlias, isMap, isScalar, type Alias, type ParsedNode, type Scalar, type YAMLMap } from 'yaml';
import { isList, isMapping, setOwn, type Mapping } from '../../../core/values.ts';
import { formatLimits } from '../../../platform/limits/formats.ts';
import { tooDeep, YamlSyntaxError } from './syntax.ts';

const VALUE_WEIGHT = 10;

/** For each list or mapping, the numbers and booleans in it that were not written as JavaScript prints them. */
const spellings = new WeakMap<object, Map<string, string>>();

export const findSpelling = (container: object, key: string | number): string | undefined =>
  spellings.get(container)?.get(String(key));

function recordSpelling(container: object, key: string | number, spelling: string | undefined): void {
  if (spelling === undefined) return;
  spellings.set(
    container,
    (spellings.get(container) ?? new Map<string, string>()).set(String(key), spelling),
  );
}

/** A number that JSON cannot hold stays text. */
function toScalarValue({ value, source }: Scalar.Parsed): unknown {
  if (typeof value !== 'number') return value;
  const rounded = !Number.isSafeInteger(value) && /^[-+]?\d+$/.test(source) && String(value) !== source;
  return rounded || !Number.isFinite(value) ? source : value;
}

interface Anchored {
  node: ParsedNode;
  value: unknown;
  weight: number;
  height: number;
}

/**
 * Turns a syntax tree into plain JSON. Aliases share their anchor's value and only their expanded size is counted, so a
 * "billion laughs" file is refused without being expanded.
 */
export class YamlValueBuilder {
  /** What the aliases met so far would expand to. */
  expansion = 0;
  private weight = 0;
  private deepest = 0;
  private readonly anchors = new Map<string, Anchored>();

  constructor(private readonly allowedExpansion: number) {}

  build(node: ParsedNode | null, depth = 0): unknown {
    if (node === null) return null;
    if (isAlias(node)) return this.follow(node, depth);
    if (!node.anchor) return this.buildContent(node, depth);
    const { weight, deepest } = this;
    this.deepest = depth;
    const value = this.buildContent(node, depth);
    this.anchors.set(node.anchor, {
      node,
      value,
      weight: this.weight - weight,
      height: this.deepest - depth,
    });
    this.deepest = Math.max(deepest, this.deepest);
    return value;
  }

  private buildContent(node: Exclude<ParsedNode, Alias.Parsed>, depth: number): unknown {
    this.descend(depth, node);
    this.weight += VALUE_WEIGHT + (isScalar(node) ? node.source.length : 0);
    if (isScalar(node)) return toScalarValue(node);
    if (isMap(node)) return this.buildMapping(node, depth);
    const list: unknown[] = [];
    node.items.forEach((item, index) => this.put(list, index, item, depth));
    return list;
  }

  private descend(depth: number, node: ParsedNode): void {
    if (depth > formatLimits.depth) throw tooDeep(node.range[0]);
    this.deepest = Math.max(this.deepest, depth);
  }

  private follow(alias: Alias.Parsed, depth: number): unknown {
    const anchored = this.anchors.get(alias.source);
    if (!anchored) {
      const remedy = 'Define the anchor earlier in the same document, or put the value in quotes.';
      throw new YamlSyntaxError(
        `The alias *${alias.source} has no finished anchor before it`,
        alias.range[0],
        remedy,
      );
    }
    this.descend(depth + anchored.height, alias);
    this.weight += anchored.weight;
    this.expansion += anchored.weight;
    if (this.expansion > this.allowedExpansion) {
      throw new YamlSyntaxError(
        'The aliases expand to too much data',
        alias.range[0],
        'Use fewer nested aliases.',
      );
    }
    return anchored.value;
  }

  private put(container: object, key: string | number, node: ParsedNode | null, depth: number): void {
    const value = this.build(node, depth + 1);
    setOwn(container, key, value);
    if (typeof value !== 'number' && typeof value !== 'boolean') return;
    const written = isAlias(node) ? this.anchors.get(node.source)?.node : node;
    const printed = Object.is(value, -0) ? '-0' : String(value);
    if (isScalar(written) && written.source !== printed) recordSpelling(container, key, written.source);
  }

  private buildKey(key: ParsedNode, depth: number): string {
    const value = this.build(key, depth);
    if (isScalar(key)) return key.source;
    if (typeof value === 'string') return value;
    const remedy = 'Put a value that starts with "{{" or "[" in quotes.';
    throw new YamlSyntaxError('A key must be text, not a list or a mapping', key.range[0], remedy);
  }

  private buildMapping(node: YAMLMap.Parsed, depth: number): Mapping {
    const mapping: Mapping = {};
    const merged: Mapping[] = [];
    for (const { key, value } of node.items) {
      const name = this.buildKey(key, depth);
      if (name === '<<' && isScalar(key) && key.type === 'PLAIN') {
        const source = this.build(value, depth);
        for (const each of isList(source) ? source : [source]) {
          if (!isMapping(each)) throw new YamlSyntaxError('"<<" can merge only mappings', key.range[0]);
          merged.push(each);
        }
      } else if (Object.hasOwn(mapping, name)) {
        const remedy = 'Keep one of the two. If a new entity starts here, put a "---" line before it.';
        throw new YamlSyntaxError(`Duplicate key "${name.slice(0, 100)}"`, key.range[0], remedy);
      } else this.put(mapping, name, value, depth);
    }
    for (const source of merged) {
      for (const name of Object.keys(source).filter((each) => !Object.hasOwn(mapping, each))) {
        setOwn(mapping, name, source[name]);
        recordSpelling(mapping, name, findSpelling(source, name));
      }
    }
    return mapping;
  }
}
