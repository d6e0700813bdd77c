import type { InputField } from '../../schemas/mold.ts';
import type { Mapping } from '../core/values.ts';
import type { Context } from '../platform/context.ts';
import { PorticoError } from '../platform/errors.ts';
import type { Mold } from './mold.ts';
import { Budget } from './template/evaluate.pure.ts';
import { textOf } from './template/functions.pure.ts';
import { renderValue } from './template/render.ts';
import { TemplateError } from './template/syntax.pure.ts';
import {
  isTemplate,
  namesOf,
  namesRead,
  NAMESPACES,
  parseAt,
  type CONTEXT_KEYS,
  type Namespace,
} from './templates.ts';
import { principalOf } from './trust.ts';

export type Scope = Partial<Record<Namespace, unknown>>;

/** What a template's paths start from: each namespace, under all its spellings. */
export const rootOf = (scope: Scope): Mapping =>
  Object.fromEntries(
    Object.entries(scope).flatMap(([namespace, value]) =>
      NAMESPACES[namespace as Namespace].map((name) => [name, value]),
    ),
  );

const envOf = (ctx: Context, trusted: boolean): Record<string, string> =>
  trusted ? ctx.config.forge.env : {};

/** Why templates that read these paths cannot be filled for the caller, if their address is the reason. */
export function findAddressRefusal({ actor }: Context, listPaths: () => string[][]): string | undefined {
  if (!actor.email || actor.trustedEmail) return undefined;
  const paths = listPaths();
  return namesRead(paths, 'user').includes('email') || namesRead(paths, 'context').includes('userEmail')
    ? `This mold needs your address, and the identity provider has not verified ${actor.email}. Verify it there, or ask an admin about auth.trusted_email_domains.`
    : undefined;
}

/** The part of the scope that is known before any step. `ctx.actor` is the requester. */
export function requesterScope(
  ctx: Context,
  mold: Mold,
  trusted: boolean,
  run?: { id: string; action: string | null },
) {
  const { trustedEmail: email, name } = ctx.actor;
  const id = principalOf(ctx.actor);
  const context: Record<(typeof CONTEXT_KEYS)[number], string> = {
    // A person with no name is named by their address.
    createdBy: email ?? (ctx.actor.email ? id : name),
    userEmail: email ?? '',
    userId: id,
    tenantId: ctx.tenant,
    runId: run?.id ?? '',
    moldSlug: mold.slug,
    action: run?.action ?? '',
  };
  return { context, user: { id, name, email }, env: envOf(ctx, trusted) } satisfies Scope;
}

/** The mold's inputs with defaults such as `{{user.email}}` filled in for the caller. */
export function formOf(ctx: Context, mold: Mold, trusted: boolean): InputField {
  const [root, names, budget] = [rootOf(requesterScope(ctx, mold, trusted)), namesOf(mold), new Budget()];
  const filled = ([name, field]: [string, InputField]): [string, InputField] => {
    if (!isTemplate(field.default)) return [name, field];
    try {
      const value = renderValue(parseAt(field.default, names, undefined, []), root, budget);
      return [name, { ...field, default: field.type === 'string' ? textOf(value) || undefined : value }];
    } catch (error) {
      if (!(error instanceof TemplateError)) throw error;
      throw new PorticoError(
        422,
        'MOLD_NOT_RUNNABLE',
        `The default of ${name} cannot be made: ${error.message}`,
        { cause: error },
      );
    }
  };
  return {
    ...mold.inputs,
    properties: Object.fromEntries(Object.entries(mold.inputs.properties ?? {}).map(filled)),
  };
}
