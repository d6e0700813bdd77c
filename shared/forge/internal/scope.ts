import type { InputField } from '../../../schemas/mold.ts';
import type { Mapping } from '../../core/values.ts';
import type { Context } from '../../platform/context.ts';
import { PorticoError } from '../../platform/errors.ts';
import type { Mold } from '../mold.ts';
import { toText } from '../template-functions.pure.ts';
import {
  collectNames,
  isTemplate,
  listNamesRead,
  NAMESPACES,
  parseMoldText,
  type CONTEXT_KEYS,
  type TemplateNamespace,
} from '../templates.ts';
import { getPrincipalId } from '../trust.ts';
import { RenderBudget } from './template/evaluate.pure.ts';
import { renderValue } from './template/render.ts';
import { TemplateError } from './template/syntax.pure.ts';

export type TemplateScope = Partial<Record<TemplateNamespace, unknown>>;

/** What a template's paths start from: each namespace, under all its spellings. */
export const toTemplateRoot = (scope: TemplateScope): Mapping =>
  Object.fromEntries(
    Object.entries(scope).flatMap(([namespace, value]) =>
      NAMESPACES[namespace as TemplateNamespace].map((name) => [name, value]),
    ),
  );

const getEnv = (ctx: Context, trusted: boolean): Record<string, string> =>
  trusted ? ctx.config.forge.env : {};

/** Why templates that read these paths cannot be filled for the caller, if their address is the reason. */
export function findAddressRefusal({ actor }: Context, listPaths: () => string[][]): string | undefined {
  if (!actor.email || actor.trustedEmail) return undefined;
  const paths = listPaths();
  return listNamesRead(paths, 'user').includes('email') ||
    listNamesRead(paths, 'context').includes('userEmail')
    ? `This mold needs your address, and the identity provider has not verified ${actor.email}. Verify it there, or ask an admin about auth.trusted_email_domains.`
    : undefined;
}

/** The part of the scope that is known before any step. `ctx.actor` is the requester. */
export function buildRequesterScope(
  ctx: Context,
  mold: Mold,
  trusted: boolean,
  run?: { id: string; action: string | null },
) {
  const { trustedEmail: email, name } = ctx.actor;
  const id = getPrincipalId(ctx.actor);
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
  return { context, user: { id, name, email }, env: getEnv(ctx, trusted) } satisfies TemplateScope;
}

/** The mold's inputs with defaults such as `{{user.email}}` filled in for the caller. */
export function buildForm(ctx: Context, mold: Mold, trusted: boolean): InputField {
  const [root, names, budget] = [
    toTemplateRoot(buildRequesterScope(ctx, mold, trusted)),
    collectNames(mold),
    new RenderBudget(),
  ];
  const fillDefault = ([name, field]: [string, InputField]): [string, InputField] => {
    if (!isTemplate(field.default)) return [name, field];
    try {
      const value = renderValue(parseMoldText(field.default, names, undefined, []), root, budget);
      return [name, { ...field, default: field.type === 'string' ? toText(value) || undefined : value }];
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
    properties: Object.fromEntries(Object.entries(mold.inputs.properties ?? {}).map(fillDefault)),
  };
}
