import { isUtf8 } from 'node:buffer';
import type { TSchema } from '@sinclair/typebox';
import type { ShownFile } from '../../../schemas/forge-api.ts';
import { jsonBytes } from '../../core/batches.ts';
import { entryOf, isList, isMapping, type Mapping } from '../../core/values.ts';
import type { FileChange } from '../../platform/github/write-commit.ts';
import { forgeLimits } from '../../platform/limits/forge.ts';
import { violations } from '../../platform/validation.ts';
import { StepFailure, type Action } from '../actions/action.ts';
import { textOf } from '../template/functions.pure.ts';

interface Shape {
  type?: unknown;
  properties?: Record<string, Shape>;
  additionalProperties?: unknown;
  items?: Shape;
}

/** A copy in which an input that resolved to nothing is absent, and so is one that the action does not know. */
function fitted(value: unknown, shape: Shape = {}): unknown {
  if (shape.type === 'string') return textOf(value);
  if (isList(value))
    return value.filter((item) => item !== undefined).map((item) => fitted(item, shape.items));
  if (!isMapping(value)) return value;
  const { properties, additionalProperties: others } = shape;
  if (!properties && !isMapping(others)) return structuredClone(value);
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, item]) => {
      const inner = entryOf(properties ?? {}, key) ?? (isMapping(others) ? others : others ? {} : undefined);
      const isAbsent = item == null || (item === '' && inner?.type !== 'string');
      return !inner || isAbsent ? [] : [[key, fitted(item, inner)]];
    }),
  );
}

/** The inputs as the action takes them: `"true"` is true where a flag is wanted, and defaults are in place. */
export function inputsFor({ inputs: schema }: Action, resolved: unknown): unknown {
  const inputs = fitted(resolved, schema as TSchema & Shape);
  const found = violations(schema, inputs, { coerce: true, subject: 'the inputs' });
  if (found.length > 0) throw new StepFailure(found.map(({ message }) => message).join('; '));
  return inputs;
}

/** What a run shows of a step: as much as the limit allows. */
export function shownOf(inputs: Mapping, files: FileChange[] | undefined, earlier: ShownFile[] = []) {
  let room = forgeLimits.shownBytes - jsonBytes(earlier);
  const fits = (value: unknown) => {
    const bytes = jsonBytes(value);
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

/** The work is done by now, so an output that is too large to keep loses its largest parts and fails nothing. */
export function withinOutputLimit(
  output: Mapping,
  shares: number,
  report: (message: string) => void,
): Mapping {
  const limit = Math.floor(forgeLimits.stepOutputBytes / shares);
  const kept = new Map(Object.entries(output));
  const largestFirst = [...kept].sort(([, a], [, b]) => jsonBytes(b) - jsonBytes(a));
  for (const [name] of largestFirst) {
    if (jsonBytes([...kept]) <= limit) break;
    kept.delete(name);
    report(`The output ${name} was left out, because at most ${limit} bytes can be kept`);
  }
  return Object.fromEntries(kept);
}
