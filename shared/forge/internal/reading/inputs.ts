import type { InputField } from '../../../../schemas/mold.ts';
import { formatSuggestion } from '../../../core/suggest.ts';
import { getOwn, omit, type Mapping } from '../../../core/values.ts';
import { getErrorMessage } from '../../../platform/errors.ts';
import { forgeLimits } from '../../../platform/limits/forge.ts';
import { findValueProblem } from '../../inputs.pure.ts';
import { isTemplate } from '../../templates.ts';
import { parseExpression } from '../template/expression.pure.ts';
import { listPaths } from '../template/syntax.pure.ts';
import { SchemaFlattener } from './composition.ts';
import type { MoldDiagnostics } from './diagnostics.ts';
import { keepWrittenText, readField } from './field.ts';

function checkDependency(findings: MoldDiagnostics, name: string, field: InputField, names: string[]): void {
  const condition = field['x-dependency']?.condition;
  if (condition === undefined) return;
  const path = ['inputs', 'properties', name, 'x-dependency', 'condition'];
  try {
    for (const { keys } of listPaths(parseExpression(condition))) {
      const [other = ''] = keys;
      if (!names.includes(other))
        findings.error(path, `names "${other}", which is no input${formatSuggestion(other, names)}`);
    }
  } catch (error) {
    findings.error(path, `cannot be read: ${getErrorMessage(error)}`);
  }
}

/** The form's schema with `defaults` in place, and those defaults that belong to no field. */
export function readInputs(findings: MoldDiagnostics, hasInputs: boolean, defaults: Mapping = {}) {
  const places = hasInputs ? [{ path: ['inputs'], depth: 0 }] : [];
  const { properties = {}, required = [] } = readField(findings, new SchemaFlattener(findings), places);
  const names = Object.keys(properties);
  if (names.length > forgeLimits.inputFields) {
    findings.error(['inputs', 'properties'], `may have at most ${forgeLimits.inputFields} fields`);
  }
  for (const [index, name] of required.entries()) {
    if (names.includes(name)) continue;
    findings.error(
      ['inputs', 'required', index],
      `names "${name}", which is no input${formatSuggestion(name, names)}`,
    );
  }
  for (const [name, field] of Object.entries(properties)) {
    const shared = getOwn(defaults, name) ?? undefined;
    const path = shared === undefined ? ['inputs', 'properties', name, 'default'] : ['defaults', name];
    if (shared !== undefined) field.default = keepWrittenText(findings, field, path, shared);
    const isPlain = field.default !== undefined && field.default !== '' && !isTemplate(field.default);
    const problem = isPlain && findValueProblem(field, field.default);
    if (problem) findings.warn(path, problem);
    checkDependency(findings, name, field, names);
  }
  const inputs: InputField = { type: 'object', properties, required };
  return { inputs, constants: omit(defaults, names) };
}
