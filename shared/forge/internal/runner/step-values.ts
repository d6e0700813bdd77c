import { isUtf8 } from 'node:buffer';
import type { TSchema } from '@sinclair/typebox';
import type { ShownFile } from '../../../../schemas/forge-api.ts';
import { countJsonBytes } from '../../../core/batches.ts';
import { getOwn, isList, isMapping, type Mapping } from '../../../core/values.ts';
import type { FileChange } from '../../../platform/github/write-commit.ts';
import { forgeLimits } from '../../../platform/limits/forge.ts';
import { listViolations } from '../../../platform/validation.ts';
import { StepError, type MoldAction } from '../../action.ts';
import { toText } from '../../template-functions.pure.ts';

interface Shape {
  type?: unknown;
  properties?: Record<string, Shape>;
  additionalProperties?: unknown;
  items?: Shape;
}

/** A copy in which an input that resolved to nothing is absent, and so is one that the action does not know. */
function fitToShape(value: unknown, shape: Shape = {}): unknown {
  if (shape.type === 'string') return toText(value);
  if (isList(value))
    return value.filter((item) => item !== undefined).map((item) => fitToShape(item, shape.items));
  if (!isMapping(value)) return value;
  const { properties, additionalProperties: others } = shape;
  if (!properties && !isMapping(others)) return structuredClone(value);
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, item]) => {
      const inner = getOwn(properties ?? {}, key) ?? (isMapping(others) ? others : others ? {} : undefined);
      const isAbsent = item == null || (item === '' && inner?.type !== 'string');
      return !inner || isAbsent ? [] : [[key, fitToShape(item, inner)]];
    }),
  );
}

/** The inputs as the action takes them: `"true"` is true where a flag is wanted, and defaults are in place. */
export function parseInputs({ inputs: schema }: MoldAction, resolved: unknown): unknown {
  const inputs = fitToShape(resolved, schema as TSchema & Shape);
  const found = listViolations(schema, inputs, { coerce: true, subject: 'the inputs' });
  if (found.length > 0) throw new StepError(found.map(({ message }) => message).join('; '));
  return inputs;
}

/** A step's inputs and files as the run displays them, cut to the size limit. */
export function toShownValues(inputs: Mapping, files: FileChange[] | undefined, earlier: ShownFile[] = []) {
  let room = forgeLimits.shownBytes - countJsonBytes(earlier);
  const fits = (value: unknown) => {
    const bytes = countJsonBytes(value);
    if (bytes > room) return false;
    room -= bytes;
    return true;
  };
  const shown = files?.map(({ path, content }): ShownFile => {
    const bytes = Buffer.from(content ?? '');
    return {
      path,
      size: bytes.length,
      content: isUtf8(bytes) && fits(bytes.toString()) ? bytes.toString() : undefined,
    };
  });
  return {
    files: shown && [...earlier, ...shown].slice(0, forgeLimits.skeletonFiles),
    inputs: Object.fromEntries(
      Object.entries(inputs).map(([name, value]) => [name, fits(value) ? value : '(too large to show)']),
    ),
  };
}

/** Drops the largest parts of an oversized output. The step has done its work, so it must not fail. */
export function trimOutput(output: Mapping, shares: number, report: (message: string) => void): Mapping {
  const limit = Math.floor(forgeLimits.stepOutputBytes / shares);
  const kept = new Map(Object.entries(output));
  const largestFirst = [...kept].sort(([, a], [, b]) => countJsonBytes(b) - countJsonBytes(a));
  for (const [name] of largestFirst) {
    if (countJsonBytes([...kept]) <= limit) break;
    kept.delete(name);
    report(`The output ${name} was left out, because at most ${limit} bytes can be kept`);
  }
  return Object.fromEntries(kept);
}
