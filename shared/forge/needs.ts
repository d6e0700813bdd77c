import { entryOf } from '../core/values.ts';
import type { Context } from '../platform/context.ts';
import { isAllowedHost } from '../platform/outbound/policy.ts';
import type { Registry } from './actions/registry.ts';
import type { Mold, Step } from './mold.ts';
import { defaultTemplates, namesOf, namesRead, pathsReadBy, templatesOfStep } from './templates.ts';
import { outboundPolicyOf } from './trust.ts';

/** What a mold asks of an installation. Whether it gets it depends on settings and plugins, which change. */
export interface Needs {
  uses: Pick<Step, 'id' | 'format' | 'uses'>[];
  secrets: string[];
  env: string[];
  /** Those that http steps spell out. */
  origins: string[];
}

export function needsOf(mold: Mold): Needs {
  const names = namesOf(mold);
  const steps = [...mold.steps, ...(mold.rollback ?? [])];
  const paths = [
    ...steps.flatMap((step) => pathsReadBy(templatesOfStep(step), names, step)),
    ...pathsReadBy([defaultTemplates(mold.inputs), mold.links, mold.outputs], names),
  ];
  const origins = steps.flatMap(({ uses, inputs }) =>
    uses === 'http' ? (/^https?:\/\/[^/?#{$]+(?=[/?#]|$)/.exec(String(inputs.url)) ?? []) : [],
  );
  const firstOfEach = steps.filter(
    (step, index) =>
      steps.findIndex(({ uses, format }) => uses === step.uses && format === step.format) === index,
  );
  return {
    uses: firstOfEach.map(({ id, format, uses }) => ({ id, format, uses })),
    secrets: namesRead(paths, 'secrets'),
    env: namesRead(paths, 'env'),
    origins: [...new Set(origins)].filter((origin) => URL.canParse(origin)),
  };
}

function sandboxReasons({ uses, secrets, env }: Needs, registry: Registry): string[] {
  const wanted = [
    ...uses.filter((step) => registry(step)?.trustedOnly).map((step) => `${step.uses} steps`),
    ...(secrets.length > 0 ? ['secrets'] : []),
    ...(env.length > 0 ? ['env variables'] : []),
  ];
  if (wanted.length === 0) return [];
  return [
    `It uses ${wanted.join(' and ')}, but is sandboxed: its repository is not in forge.trusted_repositories.`,
  ];
}

function settingReasons(ctx: Context, needs: Needs): string[] {
  const unlisted = (namespace: 'secrets' | 'env') =>
    needs[namespace]
      .filter((name) => name && entryOf<unknown>(ctx.config.forge[namespace], name) === undefined)
      .map((name) => `It reads ${namespace}.${name}, which is not in forge.${namespace}.`);
  const hosts = needs.origins
    .map((origin) => new URL(origin))
    .filter((url) => !isAllowedHost(outboundPolicyOf(ctx), url))
    .map(({ host }) => `It calls ${host}, which is not in forge.allowed_hosts.`);
  return [...unlisted('secrets'), ...unlisted('env'), ...hosts];
}

/** Why a mold cannot run here, or null if it can. */
export function reasonNotRunnable(
  ctx: Context,
  needs: Needs,
  trusted: boolean,
  registry: Registry,
): string | null {
  const reasons = [
    ...needs.uses
      .filter((step) => !registry(step))
      .map(
        ({ id, format, uses }) =>
          `Its step "${id}" uses the ${format} ${uses}, which Portico does not offer.`,
      ),
    ...(trusted ? settingReasons(ctx, needs) : sandboxReasons(needs, registry)),
  ];
  return reasons.join(' ') || null;
}
