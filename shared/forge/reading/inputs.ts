import type { InputField } from '../../../schemas/mold.ts';
import { didYouMean } from '../../core/suggest.ts';
import { entryOf, omit, type Mapping } from '../../core/values.ts';
import { messageOf } from '../../platform/errors.ts';
import { forgeLimits } from '../../platform/limits/forge.ts';
import { valueProblem } from '../inputs.pure.ts';
import { parseExpression } from '../template/expression.pure.ts';
import { pathsIn } from '../template/syntax.pure.ts';
import { isTemplate } from '../templates.ts';
import { Composition } from './composition.ts';
import { asWritten, readField } from './field.ts';
import type { Findings } from './findings.ts';

function checkDependency(findings: Findings, name: string, field: InputField, names: string[]): void {
  const condition = field['x-dependency']?.condition;
  if (condition === undefined) return;
  const path = ['inputs', 'properties', name, 'x-dependency', 'condition'];
  try {
    for (const { keys } of pathsIn(parseExpression(condition))) {
      const [other = ''] = keys;
      if (!names.includes(other))
        findings.error(path, `names "${other}", which is no input${didYouMean(other, names)}`);
    }
  } catch (error) {
    findings.error(path, `cannot be read: ${messageOf(error)}`);
  }
}

/** The form's schema with `defaults` in place, and those defaults that belong to no field. */
export function readInputs(findings: Findings, hasInputs: boolean, defaults: Mapping = {}) {
  const places = hasInputs ? [{ path: ['inputs'], depth: 0 }] : [];
  const { properties = {}, required = [] } = readField(findings, new Composition(findings), places);
  const names = Object.keys(properties);
  if (names.length > forgeLimits.inputFields) {
    findings.error(['inputs', 'properties'], `may have at most ${forgeLimits.inputFields} fields`);
  }
  for (const [index, name] of required.entries()) {
    if (names.includes(name)) continue;
    findings.error(
      ['inputs', 'required', index],
      `names "${name}", which is no input${didYouMean(name, names)}`,
    );
  }
  for (const [name, field] of Object.entries(properties)) {
    const shared = entryOf(defaults, name) ?? undefined;
    const path = shared === undefined ? ['inputs', 'properties', name, 'default'] : ['defaults', name];
    if (shared !== undefined) field.default = asWritten(findings, field, path, shared);
    const isPlain = field.default !== undefined && field.default !== '' && !isTemplate(field.default);
    const problem = isPlain && valueProblem(field, field.default);
    if (problem) findings.warn(path, problem);
    checkDependency(findings, name, field, names);
  }
  const inputs: InputField = { type: 'object', properties, required };
  return { inputs, constants: omit(defaults, names) };
}
