import type { TSchema } from '@sinclair/typebox';
import type { ActionResult as PluginResult } from '../../sdk/backend.ts';
import { StepError, type MoldAction } from '../forge/action.ts';
import { requirePermission } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { toActionName, type PluginBackend } from './internal/backend.ts';
import { cloneAsJson, prepareCall, toCaller } from './internal/call.ts';
import { loadCachedChoices, loadChoices } from './internal/choices.ts';
import { isRunning, loadSetups, type PluginSetup } from './internal/settings.ts';

function toAction(setup: PluginSetup, provider: PluginBackend['actions'][number], id: string): MoldAction {
  return {
    id,
    inputs: provider.schema.input as TSchema,
    receivesSecrets: true,
    // It acts with the plugin's credentials, which any repository's author should not get to use.
    trustedOnly: !provider.allowSandboxed,
    isRepeatable: () => provider.repeatable === true,
    async run(inputs, { ctx, runId, signal, log, redact }) {
      for (const permission of setup.plugin.manifest.portico.permissions)
        requirePermission(ctx.actor, permission);
      const call = await prepareCall(ctx, setup, redact);
      const context = {
        ...call.context,
        caller: toCaller(ctx),
        runId,
        signal,
        log: (message: string) => log(call.redact(String(message))),
      };
      let result: PluginResult | undefined;
      try {
        result = cloneAsJson({ given: await provider.handler(context, inputs) }).given;
      } catch (error) {
        throw new StepError(call.logFailure(error), 'unknown');
      }
      if (result?.status === 'success') return { output: call.redact(result.outputs) };
      if (result?.status === 'failed') throw new StepError(call.redact(String(result.error)));
      throw new StepError(`${id} gave neither the status "success" nor "failed"`, 'unknown');
    },
  };
}

/** The mold actions that the tenant's plugins add, each with and without its version. */
export async function loadMoldActions(ctx: Context, fresh: boolean): Promise<MoldAction[]> {
  return (await loadSetups(ctx, fresh ? loadChoices : loadCachedChoices))
    .filter(isRunning)
    .flatMap((setup) =>
      setup.plugin.actions.flatMap((action) =>
        [toActionName(action), action.id].map((id) => toAction(setup, action, id)),
      ),
    );
}
