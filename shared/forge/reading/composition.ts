// An input may be put together with `$ref` and `allOf`. It is flattened here, so that no form or run meets either.

import { InputFieldFile } from '../../../schemas/mold.ts';
import { jsonBytes } from '../../core/batches.ts';
import { isMapping, valueAt, type Path } from '../../core/values.ts';
import { forgeLimits } from '../../platform/limits/forge.ts';
import { KIB } from '../../platform/limits/units.ts';
import type { Findings } from './findings.ts';

export interface Place {
  path: Path;
  /** How many `$ref`s led here. */
  depth: number;
}

/** One of the schemas that together describe an input. */
export interface Part extends Place {
  written: InputFieldFile;
}

/** Rules of JSON Schema that no run is held to. Ignoring one would let through what its author forbade. */
const UNCHECKED = [
  'not',
  'if',
  'dependencies',
  'dependentRequired',
  'dependentSchemas',
  'patternProperties',
  'propertyNames',
  'minProperties',
  'maxProperties',
  'contains',
  'prefixItems',
];
export const UNCHECKED_REMEDY =
  'Give each field its own rules, and use x-dependency for one that is needed only at times.';

export const below = ({ path, depth }: Place, ...keys: Path): Place => ({ path: [...path, ...keys], depth });

function pointerPath(reference: string): Path | undefined {
  if (!reference.startsWith('#/')) return undefined;
  const keys = reference.split('/').slice(1);
  return ['inputs', ...keys.map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'))];
}

export class Composition {
  private room = forgeLimits.referencedBytes;

  constructor(private readonly findings: Findings) {}

  /** The schema at `place`, and then those that it takes in. */
  partsAt(place: Place): Part[] {
    const { findings } = this;
    const given = valueAt(findings.document.value, place.path);
    const unchecked = UNCHECKED.filter((key) => valueAt(given, [key]) !== undefined);
    for (const key of unchecked)
      findings.error([...place.path, key], 'is a rule that Portico cannot check', UNCHECKED_REMEDY);
    const written = unchecked.length === 0 && findings.check(InputFieldFile, place.path);
    if (!written) return [];
    const referred = written.$ref === undefined ? [] : this.follow(place, written.$ref);
    const listed = (written.allOf ?? []).map((_, index) => below(place, 'allOf', index));
    return [{ ...place, written }, ...[...referred, ...listed].flatMap((each) => this.partsAt(each))];
  }

  private follow(from: Place, reference: string): Place[] {
    if (this.room < 0) return [];
    const refuse = (problem: string, remedy?: string) => {
      this.findings.error([...from.path, '$ref'], problem, remedy);
      return [];
    };
    const path = pointerPath(reference);
    const target = path && valueAt(this.findings.document.value, path);
    if (!path || !isMapping(target)) {
      const remedy = 'Put it under inputs.$defs, and write "#/$defs/NAME".';
      return refuse(`is "${reference}", which is not in this mold's inputs`, remedy);
    }
    const { referenceDepth, referencedBytes } = forgeLimits;
    if (from.depth === referenceDepth) {
      this.room = -1;
      return refuse(`leads in a circle, or through more than ${referenceDepth} others`);
    }
    this.room -= jsonBytes(target);
    if (this.room < 0) return refuse(`and those before it bring in more than ${referencedBytes / KIB} KiB`);
    return [{ path, depth: from.depth + 1 }];
  }
}
