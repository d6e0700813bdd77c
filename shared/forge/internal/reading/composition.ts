// Flattens an input's `$ref` and `allOf`, so that forms and runs need not handle them.

import { InputFieldFile } from '../../../../schemas/mold.ts';
import { countJsonBytes } from '../../../core/batches.ts';
import { getValueAt, isMapping, type ValuePath } from '../../../core/values.ts';
import { forgeLimits } from '../../../platform/limits/forge.ts';
import { KIB } from '../../../platform/limits/units.ts';
import type { MoldDiagnostics } from './diagnostics.ts';

export interface SchemaLocation {
  path: ValuePath;
  /** How many `$ref`s led here. */
  depth: number;
}

/** One of the schemas that together describe an input. */
export interface SchemaPart extends SchemaLocation {
  written: InputFieldFile;
}

/** JSON Schema rules that runs cannot check. They are refused, since ignoring one would allow bad inputs. */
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

export const descend = ({ path, depth }: SchemaLocation, ...keys: ValuePath): SchemaLocation => ({
  path: [...path, ...keys],
  depth,
});

function parsePointer(reference: string): ValuePath | undefined {
  if (!reference.startsWith('#/')) return undefined;
  const keys = reference.split('/').slice(1);
  return ['inputs', ...keys.map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'))];
}

export class SchemaFlattener {
  private bytesLeft = forgeLimits.referencedBytes;

  constructor(private readonly findings: MoldDiagnostics) {}

  /** The schema at `place`, then those that it includes by `$ref` or `allOf`. */
  listParts(place: SchemaLocation): SchemaPart[] {
    const { findings } = this;
    const given = getValueAt(findings.document.value, place.path);
    const unchecked = UNCHECKED.filter((key) => getValueAt(given, [key]) !== undefined);
    for (const key of unchecked)
      findings.error([...place.path, key], 'is a rule that Portico cannot check', UNCHECKED_REMEDY);
    const written = unchecked.length === 0 && findings.check(InputFieldFile, place.path);
    if (!written) return [];
    const referred = written.$ref === undefined ? [] : this.follow(place, written.$ref);
    const listed = (written.allOf ?? []).map((_, index) => descend(place, 'allOf', index));
    return [{ ...place, written }, ...[...referred, ...listed].flatMap((each) => this.listParts(each))];
  }

  private follow(from: SchemaLocation, reference: string): SchemaLocation[] {
    if (this.bytesLeft < 0) return [];
    const refuse = (problem: string, remedy?: string) => {
      this.findings.error([...from.path, '$ref'], problem, remedy);
      return [];
    };
    const path = parsePointer(reference);
    const target = path && getValueAt(this.findings.document.value, path);
    if (!path || !isMapping(target)) {
      const remedy = 'Put it under inputs.$defs, and write "#/$defs/NAME".';
      return refuse(`is "${reference}", which is not in this mold's inputs`, remedy);
    }
    const { referenceDepth, referencedBytes } = forgeLimits;
    if (from.depth === referenceDepth) {
      this.bytesLeft = -1;
      return refuse(`leads in a circle, or through more than ${referenceDepth} others`);
    }
    this.bytesLeft -= countJsonBytes(target);
    if (this.bytesLeft < 0)
      return refuse(`and those before it bring in more than ${referencedBytes / KIB} KiB`);
    return [{ path, depth: from.depth + 1 }];
  }
}
