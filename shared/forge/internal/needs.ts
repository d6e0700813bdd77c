import { getOwn } from '../../core/values.ts';
import type { Context } from '../../platform/context.ts';
import { isAllowedHost } from '../../platform/outbound/policy.ts';
import type { Mold, MoldStep } from '../mold.ts';
import {
  collectNames,
  getDefaultTemplates,
  getStepTemplates,
  listNamesRead,
  listPathsRead,
} from '../templates.ts';
import { getOutboundPolicy } from '../trust.ts';
import type { ActionRegistry } from './actions/registry.ts';

/** What a mold asks of an installation. Whether it gets it depends on settings and plugins, which change. */
export interface MoldNeeds {
  uses: Pick<MoldStep, 'id' | 'format' | 'uses'>[];
  secrets: string[];
  env: string[];
  /** The origins that http steps name literally, without a template. */
  origins: string[];
}

export function collectNeeds(mold: Mold): MoldNeeds {
  const names = collectNames(mold);
  const steps = [...mold.steps, ...(mold.rollback ?? [])];
  const paths = [
    ...steps.flatMap((step) => listPathsRead(getStepTemplates(step), names, step)),
    ...listPathsRead([getDefaultTemplates(mold.inputs), mold.links, mold.outputs], names),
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
    secrets: listNamesRead(paths, 'secrets'),
    env: listNamesRead(paths, 'env'),
    origins: [...new Set(origins)].filter((origin) => URL.canParse(origin)),
  };
}

function listSandboxReasons({ uses, secrets, env }: MoldNeeds, registry: ActionRegistry): string[] {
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

function listSettingReasons(ctx: Context, needs: MoldNeeds): string[] {
  const listUnlisted = (namespace: 'secrets' | 'env') =>
    needs[namespace]
      .filter((name) => name && getOwn<unknown>(ctx.config.forge[namespace], name) === undefined)
      .map((name) => `It reads ${namespace}.${name}, which is not in forge.${namespace}.`);
  const hosts = needs.origins
    .map((origin) => new URL(origin))
    .filter((url) => !isAllowedHost(getOutboundPolicy(ctx), url))
    .map(({ host }) => `It calls ${host}, which is not in forge.allowed_hosts.`);
  return [...listUnlisted('secrets'), ...listUnlisted('env'), ...hosts];
}

/** Why a mold cannot run here, or null if it can. */
export function explainNotRunnable(
  ctx: Context,
  needs: MoldNeeds,
  trusted: boolean,
  registry: ActionRegistry,
): string | null {
  const reasons = [
    ...needs.uses
      .filter((step) => !registry(step))
      .map(
        ({ id, format, uses }) =>
          `Its step "${id}" uses the ${format} ${uses}, which Portico does not offer.`,
      ),
    ...(trusted ? listSettingReasons(ctx, needs) : listSandboxReasons(needs, registry)),
  ];
  return reasons.join(' ') || null;
}
