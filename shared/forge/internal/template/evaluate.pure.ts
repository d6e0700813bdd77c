import { forgeLimits } from '../../../platform/limits/forge.ts';
import { assertLength, FUNCTIONS, getMember, toText } from '../../template-functions.pure.ts';
import { TemplateError, type TemplateExpression } from './syntax.pure.ts';

const OPERATION_COST = 20;

/** Stops a template that would run for long, such as loops within loops. */
export class RenderBudget {
  private left = forgeLimits.renderWork;

  spend(characters = 0): void {
    assertLength(characters);
    this.left -= OPERATION_COST + characters;
    if (this.left < 0) throw new TemplateError('the template takes too much work to render');
  }
}

/** `variables` has the root as `$`, and the current item as `.`. */
export function evaluate(
  expression: TemplateExpression,
  variables: ReadonlyMap<string, unknown>,
  budget: RenderBudget,
): unknown {
  budget.spend();
  if (expression.kind === 'literal') return expression.value;
  if (expression.kind === 'path') return expression.keys.reduce(getMember, variables.get(expression.from));
  const args = expression.args.map((arg) => evaluate(arg, variables, budget));
  for (const arg of args) budget.spend(toText(arg).length);
  return FUNCTIONS.get(expression.name)?.[1](...args);
}
